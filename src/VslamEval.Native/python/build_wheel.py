"""Builds the wheel with the standard library alone, so that it needs no index.

As a script: build_wheel.py LIBRARY FOLDER. As pip's build backend, it first
builds the library with scripts/install-native.
"""

import base64
import hashlib
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[2]


def write_wheel(library: Path, folder: Path) -> str:
    properties = (CHECKOUT / "Directory.Build.props").read_text("utf-8")
    version = re.findall("<Version>(.*)</Version>", properties)[0]
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"vslameval-{version}.dist-info"
    files = {f"vslameval/{path.name}": path.read_bytes()
             for path in [*sorted((HERE / "vslameval").iterdir()), library]
             if path.is_file()}
    files[f"{info}/LICENSE"] = (CHECKOUT / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = (
        f"Metadata-Version: 2.1\nName: vslameval\nVersion: {version}\n"
        "Summary: Read VslamEval sequences and write its logs\nLicense: MIT\n"
        "Requires-Python: >=3.9\nRequires-Dist: numpy>=1.21\n").encode()
    files[f"{info}/WHEEL"] = (
        "Wheel-Version: 1.0\nGenerator: vslameval\n"
        f"Root-Is-Purelib: false\nTag: {tag}\n").encode()
    record = ""
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest())
        record += f"{name},sha256={digest.decode().rstrip('=')},{len(data)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    wheel = f"vslameval-{version}-{tag}.whl"
    with zipfile.ZipFile(folder / wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return wheel


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as prefix:
        subprocess.run([CHECKOUT / "scripts" / "install-native", prefix],
                       check=True)
        wheel = next(Path(prefix, "share", "vslameval").glob("*.whl"))
        shutil.copy(wheel, wheel_directory)
        return wheel.name


if __name__ == "__main__":
    print(write_wheel(Path(sys.argv[1]), Path(sys.argv[2])))
