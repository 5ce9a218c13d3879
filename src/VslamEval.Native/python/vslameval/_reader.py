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

from ._camera import Camera
from ._library import (END, FrameInfo, OracleEntry, OracleInfo, SequenceInfo,
                       call, int32, text)

#: Each lens's name and count of coefficients, by its number in vslameval.h.
_LENSES = [("pinhole", 0), ("radialTangential", 5), ("equidistant", 4)]

#: The VSLAMEVAL_ORACLE_ bits.
_ORACLE_BITS = {"normals": 1, "measurements": 2}

#: A handle that the library never gives out, and so reports as closed.
_CLOSED_HANDLE = -1


class Feature(NamedTuple):
    """A feature that a replayed log initialised, and its first pixel."""

    #: The id under which to log it.
    id: int
    #: Its column in the left image.
    u: float
    #: Its row in the left image.
    v: float


@dataclass(frozen=True)
class Frame:
    """The images of one instant, in arrays that are yours to keep.

    Images are height x width, or height x width x 3 in RGB order.
    """

    #: The frame's number, which `LogWriter.begin_frame` takes.
    index: int
    #: Its exact time, in the middle of the exposure.
    nanoseconds: int
    #: The image of the left camera, or of the only one.
    left: NDArray[np.uint8]
    #: The image of the right camera; None for a monocular sequence.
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
        """The frame's time in seconds, as near as a float comes to it."""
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
    the experiment that `vslameval run` started this program on. The images
    are grey, or RGB with `colour`. A missing or wrong file raises InputError.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None,
                 colour: bool = False) -> None:
        self._handle = c_void_p()
        self._started = False
        call("reader_open", text(path), int(colour), byref(self._handle))
        info = SequenceInfo()
        call("reader_info", self._handle, byref(info))
        #: The calibration, which also projects and unprojects.
        self.camera: Camera = _camera(info)
        #: The index of the first frame.
        self.first_frame: int = info.first_frame
        #: The number of frames.
        self.frame_count: int = info.frame_count
        #: Whether to track `Frame.features`, instead of detecting your own.
        self.replays_features: bool = bool(info.replays_features)
        #: Whether the frames come with `Frame.depth`.
        self.has_depth: bool = bool(info.has_depth)
        kinds = c_int32()
        call("reader_oracle", self._handle, byref(kinds))
        #: The truth that comes with the frames: "normals", "measurements".
        self.oracle: set[str] = {
            name for name, bit in _ORACLE_BITS.items() if kinds.value & bit}

    def __len__(self) -> int:
        """The number of frames."""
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
        """The text of one of the experiment's parameters, or the default."""
        value = c_char_p()
        call("parameter_string", self._handle, text(name), text(default),
             byref(value))
        return (value.value or b"").decode()

    def get_float(self, name: str, default: float) -> float:
        """A parameter as a number. Raises InputError if it is none."""
        value = c_double()
        call("parameter_double", self._handle, text(name), c_double(default),
             byref(value))
        return value.value

    def get_int(self, name: str, default: int) -> int:
        """A parameter as a whole number. Raises InputError if it is none."""
        return self._get_int32("parameter_int", name, default)

    def get_bool(self, name: str, default: bool) -> bool:
        """A parameter as true or false. Raises InputError if it is neither."""
        return bool(self._get_int32("parameter_bool", name, int(default)))

    def reject_unused_parameters(self) -> None:
        """Raises InputError for a parameter that no getter has asked for."""
        call("parameters_reject_unused", self._handle)

    def close(self) -> None:
        """Frees the reader, as the end of a `with` block does."""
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
