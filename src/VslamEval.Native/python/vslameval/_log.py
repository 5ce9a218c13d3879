"""Writing the log of a system."""

from __future__ import annotations

import atexit
import ctypes
import os
from ctypes import byref, c_double, c_void_p

import numpy as np
from numpy.typing import ArrayLike

from ._library import call, int32, int64, text
from ._reader import SequenceReader

#: The VSLAMEVAL_SCALE_ values of vslameval.h.
_SCALES = {None: 0, "metric": 1, "unknown": 2}

#: As the map of a final pose, the map in which its frame was tracked.
_MAP_OF_THE_FRAME = -1


def _numbers(values: ArrayLike, what: str,
             *shapes: tuple[int, ...]) -> ctypes.Array[c_double]:
    """Copies an array of one of the given shapes for C, by rows."""
    array = np.asarray(values, np.float64)
    if array.shape not in shapes:
        raise ValueError(
            f"The {what} has the shape {array.shape}, and needs {shapes[0]}.")
    return (c_double * array.size).from_buffer_copy(array.tobytes())


def _covariance(values: ArrayLike | None,
                size: int) -> ctypes.Array[c_double] | None:
    if values is None:
        return None
    return _numbers(values, "covariance", (size, size))


def _pose(matrix: ArrayLike) -> ctypes.Array[c_double]:
    """Turns a matrix into a vslameval_pose: a position and a quaternion."""
    numbers = _numbers(matrix, "pose", (4, 4), (3, 4))
    fourth_row = numbers[12:]
    if fourth_row and not np.allclose(fourth_row, [0, 0, 0, 1]):
        raise ValueError(
            "The pose's last row is not 0 0 0 1. Is the matrix transposed?")
    pose = (c_double * 7)()
    call("pose_from_matrix", numbers, pose)
    return pose


def _point(position: ArrayLike) -> list[c_double]:
    coordinates = _numbers(position, "position", (3,), (3, 1), (1, 3))
    return [c_double(coordinate) for coordinate in coordinates]


def _optional(value: float | None) -> object:
    return None if value is None else byref(c_double(value))


class LogWriter:
    """Writes what a system did, a frame at a time.

    With None for the folder, it is the one that `vslameval run` started this
    program on. The scale is "metric" or "unknown"; by default the first for a
    sequence with a stereo camera or with depth. A wrong value or id raises
    ValueError, a call out of turn RuntimeError; neither changes the log. Poses
    are 4x4 or 3x4 matrices.
    """

    def __init__(self, folder: str | os.PathLike[str] | None, system: str,
                 reader: SequenceReader, scale: str | None = None) -> None:
        if scale not in _SCALES:
            raise ValueError('The scale must be "metric" or "unknown".')
        self._handle = c_void_p()
        self._closed = False
        call("log_create", text(folder), text(system), reader._handle,
             _SCALES[scale], byref(self._handle))
        atexit.register(self.close)

    def begin_frame(self, index: int) -> None:
        """Opens the frame with this `Frame.index`, and starts its clock.

        Frames are logged in rising order, each once. A frame that is skipped,
        or gets no pose, counts as lost.
        """
        self._call("begin_frame", int32(index))

    def log_pose(self, world_from_camera: ArrayLike,
                 covariance: ArrayLike | None = None) -> None:
        """Logs the left camera's pose in the system's own world frame.

        The 6x6 covariance is of the d in truth = pose * Exp(d), which holds
        the translation and then the rotation in radians.
        """
        self._call("pose", _pose(world_from_camera),
                   _covariance(covariance, 6))

    def log_feature(self, id: int, u: float, v: float) -> None:
        """Logs the pixel at which a new feature is first seen.

        Its truth is the point of the scene that this pixel of the left image
        shows. Choose an id that no other feature has, and use it for the
        feature's measurements and for its landmark.
        """
        self._call("feature", int64(id), c_double(u), c_double(v))

    def log_measurement(self, id: int, u: float, v: float,
                        u_right: float | None = None) -> None:
        """Logs where a feature was matched in this frame.

        `u` and `v` are its pixel in the left image, with the lens's
        distortion, and `u_right` is its column in the right image.
        """
        self._call("measurement", int64(id), c_double(u), c_double(v),
                   _optional(u_right))

    def log_landmark(self, id: int, position: ArrayLike,
                     covariance: ArrayLike | None = None) -> None:
        """Logs the estimate of a feature's position in the world frame.

        It holds until it is logged again or removed. The covariance is 3x3.
        """
        self._call("landmark", int64(id), *_point(position),
                   _covariance(covariance, 3))

    def log_unbounded(self, id: int, direction: ArrayLike) -> None:
        """Logs the direction of a landmark whose depth may be infinite."""
        self._call("unbounded", int64(id), *_point(direction))

    def log_removed(self, id: int) -> None:
        """Logs that a feature and its landmark have left the map."""
        self._call("removed", int64(id))

    def log_value(self, name: str, number: float) -> None:
        """Logs a number of the system's own, which the report plots."""
        self._call("value", text(name), c_double(number))

    def start_new_map(self) -> None:
        """Says that tracking starts over in a new world frame.

        Call it before logging the first pose and landmarks of the new map.
        """
        self._call("start_new_map")

    def end_frame(self, seconds: float | None = None) -> None:
        """Writes the open frame to disk.

        `seconds` is its processing time, by default that since it began.
        """
        self._call("end_frame", _optional(seconds))

    def log_final_pose(self, frame: int, world_from_camera: ArrayLike,
                       map: int | None = None) -> None:
        """Logs a frame's optimised pose, after the last frame.

        `map` is by default the map in which that frame was tracked.
        """
        map_number = _MAP_OF_THE_FRAME if map is None else map
        self._call("final_pose", int32(frame), _pose(world_from_camera),
                   int32(map_number))

    def log_final_landmark(self, id: int, position: ArrayLike,
                           covariance: ArrayLike | None = None) -> None:
        """Logs a landmark of the optimised map, after the last frame."""
        self._call("final_landmark", int64(id), *_point(position),
                   _covariance(covariance, 3))

    def close(self) -> None:
        """Ends the log, as the end of a `with` block does.

        With a frame still open, the log is left cut off.
        """
        if not self._closed:
            self._closed = True
            atexit.unregister(self.close)
            self._call("close")

    def __enter__(self) -> LogWriter:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, name: str, *arguments: object) -> None:
        call(f"log_{name}", self._handle, *arguments)
