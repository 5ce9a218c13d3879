"""Writes the C, C++ and Python reference: native_pages.py FOLDER."""

import sys
from pathlib import Path

from headers import c_page, cpp_page
from package import python_page
from page import CHECKOUT

NATIVE = CHECKOUT / "src/VslamEval.Native"

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    c_page(NATIVE / "include/vslameval.h").save(folder / "c.md")
    cpp_page(NATIVE / "include/vslameval.hpp").save(folder / "cpp.md")
    python_page(NATIVE / "python/vslameval").save(folder / "python.md")
