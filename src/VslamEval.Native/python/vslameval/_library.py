"""The C library, as vslameval.h declares it."""

from __future__ import annotations

import ctypes
import operator
import os
import sys
from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p
from pathlib import Path

#: The status of a reader that has no frame left.
END = 1

_SUFFIX = "dylib" if sys.platform == "darwin" else "so"
_PATH = Path(__file__).with_name(f"libvslameval.{_SUFFIX}")


def _load() -> ctypes.CDLL | OSError:
    """The library, or why it is missing. Results can be loaded without it."""
    try:
        library = ctypes.CDLL(str(_PATH))
    except OSError as error:
        return error
    library.vslameval_version.restype = c_char_p
    library.vslameval_last_error.restype = c_char_p
    return library


_library = _load()
_loading_process = os.getpid()


class InputError(Exception):
    """A file or a parameter that its author must correct."""


class SequenceInfo(ctypes.Structure):
    """vslameval_sequence_info, with the fields of its camera spelt out."""

    _fields_ = [
        ("width", c_int32), ("height", c_int32),
        ("fx", c_double), ("fy", c_double), ("cx", c_double), ("cy", c_double),
        ("baseline", c_double), ("frame_rate", c_double),
        ("shutter", c_double), ("lens", c_int32), ("distortion", c_double * 8),
        ("readout", c_double), ("aperture", c_double),
        ("focus_distance", c_double),
        ("first_frame", c_int32), ("frame_count", c_int32),
        ("replays_features", c_int32), ("has_depth", c_int32)]


class FeatureInfo(ctypes.Structure):
    _fields_ = [("id", c_int64), ("u", c_double), ("v", c_double)]


class FrameInfo(ctypes.Structure):
    _fields_ = [
        ("nanoseconds", c_int64), ("index", c_int32), ("width", c_int32),
        ("height", c_int32), ("channels", c_int32),
        ("left", c_void_p), ("right", c_void_p),
        ("features", ctypes.POINTER(FeatureInfo)), ("feature_count", c_int32)]


class OracleEntry(ctypes.Structure):
    """A normal and a measurement are both an id and three numbers."""

    _fields_ = [("id", c_int64), ("numbers", c_double * 3)]


class OracleInfo(ctypes.Structure):
    _fields_ = [
        ("normals", ctypes.POINTER(OracleEntry)),
        ("measurements", ctypes.POINTER(OracleEntry)),
        ("normal_count", c_int32), ("measurement_count", c_int32)]


#: The exception for each negative status.
_ERRORS: dict[int, type[Exception]] = {
    -1: InputError, -2: ValueError, -3: RuntimeError, -4: OSError}


def version() -> str:
    """The version of the native library, or "unknown" without it."""
    if isinstance(_library, OSError):
        return "unknown"
    return str(_library.vslameval_version().decode())


def call(name: str, *arguments: object) -> int:
    """Calls a function, and raises its error."""
    if isinstance(_library, OSError):
        raise OSError(
            "Reading sequences and writing logs need the native library."
            " Install the package with pip, which builds it.") from _library
    if os.getpid() != _loading_process:
        # A fork copies none of the library's threads, so it would hang.
        raise RuntimeError(
            "vslameval cannot be used in a forked process. Start workers with"
            " multiprocessing.get_context('spawn').")
    status: int = getattr(_library, f"vslameval_{name}")(*arguments)
    if status < 0:
        raise _ERRORS[status](_library.vslameval_last_error().decode())
    return status


def _fitting(value: int, bits: int) -> int:
    """Checks an integer, whose upper bits ctypes would silently drop."""
    integer = operator.index(value)
    limit = 2 ** (bits - 1)
    if not -limit <= integer < limit:
        raise ValueError(f"{value} does not fit in {bits} bits.")
    return integer


def int32(value: int) -> c_int32:
    return c_int32(_fitting(value, 32))


def int64(value: int) -> c_int64:
    return c_int64(_fitting(value, 64))


def text(value: str | os.PathLike[str] | None) -> bytes | None:
    """Encodes a string for C, where a null character would cut it short."""
    if value is None:
        return None
    encoded = os.fspath(value).encode()
    if b"\0" in encoded:
        raise ValueError("A name or a path cannot hold a null character.")
    return encoded
