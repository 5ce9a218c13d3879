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


def package_files(library: Path) -> dict[str, bytes]:
    """The Python sources and the C library, by their names in the wheel."""
    paths = [*sorted((HERE / "vslameval").iterdir()), library]
    return {f"vslameval/{path.name}": path.read_bytes()
            for path in paths if path.is_file()}


def record_of(files: dict[str, bytes], info: str) -> bytes:
    """The wheel's list of its files, each with its hash and its size."""
    lines = []
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest())
        unpadded = digest.decode().rstrip("=")
        lines.append(f"{name},sha256={unpadded},{len(data)}\n")

    # The list names itself too, and cannot hold its own hash.
    lines.append(f"{info}/RECORD,,\n")
    return "".join(lines).encode()


def write_wheel(library: Path, folder: Path) -> str:
    """Writes the wheel into a folder, and returns its file name."""
    properties = (CHECKOUT / "Directory.Build.props").read_text("utf-8")
    version = re.findall("<Version>(.*)</Version>", properties)[0]

    # Through ctypes, the library serves every Python 3 of this platform.
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"vslameval-{version}.dist-info"

    files = package_files(library)
    files[f"{info}/LICENSE"] = (CHECKOUT / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = (
        f"Metadata-Version: 2.1\nName: vslameval\nVersion: {version}\n"
        "Summary: Read VslamEval sequences and write its logs\nLicense: MIT\n"
        "Requires-Python: >=3.9\nRequires-Dist: numpy>=1.21\n").encode()
    files[f"{info}/WHEEL"] = (
        "Wheel-Version: 1.0\nGenerator: vslameval\n"
        f"Root-Is-Purelib: false\nTag: {tag}\n").encode()
    files[f"{info}/RECORD"] = record_of(files, info)

    wheel = f"vslameval-{version}-{tag}.whl"
    with zipfile.ZipFile(folder / wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return wheel


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    """The hook that pip calls, with the parameters of PEP 517."""
    with tempfile.TemporaryDirectory() as prefix:
        subprocess.run([CHECKOUT / "scripts" / "install-native", prefix],
                       check=True)
        wheel = next(Path(prefix, "share", "vslameval").glob("*.whl"))
        shutil.copy(wheel, wheel_directory)
        return wheel.name


if __name__ == "__main__":
    print(write_wheel(Path(sys.argv[1]), Path(sys.argv[2])))
