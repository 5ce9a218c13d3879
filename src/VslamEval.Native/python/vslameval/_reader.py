"""Reading the frames of a sequence."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Iterator
from ctypes import byref, c_char_p, c_double, c_int32, c_void_p
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._library import (END, FrameInfo, OracleEntry, OracleInfo, SequenceInfo,
                       call, int32, text)

#: Each lens's name and count of coefficients, by its number in vslameval.h.
_LENSES = [("pinhole", 0), ("radialTangential", 5), ("equidistant", 4)]

#: The VSLAMEVAL_ORACLE_ bits.
_ORACLE_BITS = {"normals": 1, "measurements": 2}

#: A handle that the library never gives out, and so reports as closed.
_CLOSED_HANDLE = -1


@dataclass(frozen=True)
class Camera:
    """The calibration of both cameras. The baseline is 0 if monocular."""

    width: int
    height: int
    fx: float
    fy: float
    cx: float
    cy: float
    baseline: float
    frame_rate: float
    shutter: float
    lens: str
    #: In OpenCV's order for that lens.
    distortion: tuple[float, ...]
    #: A rolling shutter's seconds from top to bottom.
    readout: float
    aperture: float
    focus_distance: float

    @property
    def matrix(self) -> NDArray[np.float64]:
        """The 3x3 calibration matrix."""
        return np.array([[self.fx, 0, self.cx], [0, self.fy, self.cy],
                         [0, 0, 1]])


class Feature(NamedTuple):
    id: int
    u: float
    v: float


@dataclass(frozen=True)
class Frame:
    """Images are height x width, or height x width x 3 in RGB order."""

    index: int
    nanoseconds: int
    left: NDArray[np.uint8]
    right: NDArray[np.uint8] | None
    #: What a replayed log initialised in this frame.
    features: list[Feature]
    #: With an oracle, by id: each new feature's normal in the camera's frame.
    true_normals: dict[int, tuple[float, ...]]
    #: With an oracle, by id: the ideal u, v and u_right (NaN if monocular).
    ideal_measurements: dict[int, tuple[float, ...]]
    #: The left image's z-depth in metres, with 0 where it is unknown.
    depth: NDArray[np.float32] | None

    @property
    def seconds(self) -> float:
        return self.nanoseconds / 1e9


def _image(info: FrameInfo, pixels: int) -> NDArray[np.uint8]:
    channels = () if info.channels == 1 else (info.channels,)
    image = np.empty((info.height, info.width, *channels), np.uint8)
    ctypes.memmove(image.ctypes.data, pixels, image.nbytes)
    return image


def _depth(info: FrameInfo, handle: c_void_p) -> NDArray[np.float32] | None:
    metres = c_void_p()
    call("frame_depth", handle, byref(metres))
    if not metres:
        return None
    depth = np.empty((info.height, info.width), np.float32)
    ctypes.memmove(depth.ctypes.data, metres, depth.nbytes)
    return depth


def _camera(info: SequenceInfo) -> Camera:
    lens, coefficient_count = _LENSES[info.lens]
    distortion = tuple(info.distortion[:coefficient_count])
    return Camera(
        info.width, info.height, info.fx, info.fy, info.cx, info.cy,
        info.baseline, info.frame_rate, info.shutter, lens, distortion,
        info.readout, info.aperture, info.focus_distance)


def _by_id(entries: list[OracleEntry]) -> dict[int, tuple[float, ...]]:
    return {entry.id: tuple(entry.numbers) for entry in entries}


def _copy_frame(handle: c_void_p) -> Frame:
    info = FrameInfo()
    call("frame_get", handle, byref(info))
    oracle = OracleInfo()
    call("frame_oracle", handle, byref(oracle))

    features = info.features[:info.feature_count]
    measurements = oracle.measurements[:oracle.measurement_count]
    return Frame(
        index=info.index,
        nanoseconds=info.nanoseconds,
        left=_image(info, info.left),
        right=_image(info, info.right) if info.right else None,
        features=[Feature(each.id, each.u, each.v) for each in features],
        true_normals=_by_id(oracle.normals[:oracle.normal_count]),
        ideal_measurements=_by_id(measurements),
        depth=_depth(info, handle))


def _take(handle: c_void_p) -> Frame:
    """Copies a frame out of the library, so that its arrays are the user's."""
    try:
        return _copy_frame(handle)
    finally:
        call("frame_close", handle)


class SequenceReader:
    """Stands in for a camera driver. Iterate over it for the frames.

    The path is an experiment file or a sequence's folder; by default it is
    the experiment that `vslameval run` started this program on.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None,
                 colour: bool = False) -> None:
        self._handle = c_void_p()
        self._started = False
        call("reader_open", text(path), int(colour), byref(self._handle))
        info = SequenceInfo()
        call("reader_info", self._handle, byref(info))
        self.camera = _camera(info)
        self.first_frame: int = info.first_frame
        self.frame_count: int = info.frame_count
        self.replays_features = bool(info.replays_features)
        self.has_depth = bool(info.has_depth)
        kinds = c_int32()
        call("reader_oracle", self._handle, byref(kinds))
        #: The truth that comes with the frames.
        self.oracle = {
            name for name, bit in _ORACLE_BITS.items() if kinds.value & bit}

    def __len__(self) -> int:
        return self.frame_count

    def __iter__(self) -> Iterator[Frame]:
        """Every frame from the first. The first pass is decoded ahead."""
        if self._started:
            first = self.first_frame
            yield from map(self.read, range(first, first + len(self)))
            return
        self._started = True
        frame = c_void_p()
        while call("reader_next", self._handle, byref(frame)) != END:
            yield _take(frame)

    def read(self, index: int) -> Frame:
        """Any frame, with the same noise whenever it is read."""
        frame = c_void_p()
        call("reader_read", self._handle, int32(index), byref(frame))
        return _take(frame)

    def get_str(self, name: str, default: str) -> str:
        value = c_char_p()
        call("parameter_string", self._handle, text(name), text(default),
             byref(value))
        return (value.value or b"").decode()

    def get_float(self, name: str, default: float) -> float:
        value = c_double()
        call("parameter_double", self._handle, text(name), c_double(default),
             byref(value))
        return value.value

    def get_int(self, name: str, default: int) -> int:
        return self._get_int32("parameter_int", name, default)

    def get_bool(self, name: str, default: bool) -> bool:
        return bool(self._get_int32("parameter_bool", name, int(default)))

    def reject_unused_parameters(self) -> None:
        """Raises InputError for a parameter that no getter has asked for."""
        call("parameters_reject_unused", self._handle)

    def close(self) -> None:
        closed = c_void_p(_CLOSED_HANDLE)
        if self._handle.value == closed.value:
            return
        handle = self._handle
        self._handle = closed
        call("reader_close", handle)

    def __enter__(self) -> SequenceReader:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _get_int32(self, function: str, name: str, default: int) -> int:
        value = c_int32()
        call(function, self._handle, text(name), int32(default), byref(value))
        return value.value
