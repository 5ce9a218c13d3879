"""The camera of a sequence, and its projection."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._lenses import distort, is_before_fold, undistort


def _vectors(values: ArrayLike, what: str, size: int) -> NDArray[np.float64]:
    array = np.asarray(values, np.float64)
    if array.shape[-1:] != (size,):
        raise ValueError(f"The {what} have the shape {array.shape}, and need"
                         f" ({size},) or (..., {size}).")
    return array


@dataclass(frozen=True)
class Camera:
    """The calibration of a camera, or of both cameras of a stereo pair.

    A point (X, Y, Z) has the normalised coordinates (X/Z, Y/Z). The lens moves
    them to (x, y), and the point appears at u = fx x + cx, v = fy y + cy.
    """

    #: The width of an image in pixels.
    width: int
    #: The height of an image in pixels.
    height: int
    #: The horizontal focal length in pixels.
    fx: float
    #: The vertical focal length in pixels.
    fy: float
    #: The column of the principal point.
    cx: float
    #: The row of the principal point.
    cy: float
    #: The metres from the left camera to the right one; 0 if monocular.
    baseline: float
    #: The frames per second.
    frame_rate: float
    #: The exposure time in seconds.
    shutter: float
    #: "pinhole", "radialTangential" or "equidistant".
    lens: str
    #: In OpenCV's order for that lens: k1 k2 p1 p2 k3, or k1 k2 k3 k4.
    distortion: tuple[float, ...]
    #: A rolling shutter's seconds from top to bottom.
    readout: float
    #: The diameter of the entrance pupil in metres; 0 where all is sharp.
    aperture: float
    #: The depth in metres that is in focus.
    focus_distance: float

    @property
    def matrix(self) -> NDArray[np.float64]:
        """The 3x3 calibration matrix."""
        return np.array([[self.fx, 0, self.cx], [0, self.fy, self.cy],
                         [0, 0, 1]])

    def project(self, points: ArrayLike) -> NDArray[np.float64]:
        """The pixels (u, v) at which points in the camera's frame appear.

        The shape (..., 3) gives (..., 2). A pixel may lie off the image, and
        is NaN for a point that is not in front of the camera, or lies beyond
        where the lens's polynomial turns back. For the right image, subtract
        the baseline from each point's x first.
        """
        in_camera = _vectors(points, "points", 3)
        depth = np.where(in_camera[..., 2:] > 0, in_camera[..., 2:], np.nan)
        normalised = in_camera[..., :2] / depth
        distorted = distort(self.lens, self.distortion, normalised)
        pixels = distorted * (self.fx, self.fy) + (self.cx, self.cy)
        is_ray = is_before_fold(self.lens, self.distortion, normalised)
        return np.where(is_ray, pixels, np.nan)

    def unproject(self, pixels: ArrayLike,
                  depth: ArrayLike | None = None) -> NDArray[np.float64]:
        """The points in the camera's frame that appear at pixels (u, v).

        The shape (..., 2) gives (..., 3). Their z is `depth`, which is one
        number or one for each pixel, and by default 1. A point is NaN where
        the lens has no ray for its pixel.
        """
        offsets = _vectors(pixels, "pixels", 2) - (self.cx, self.cy)
        normalised = undistort(
            self.lens, self.distortion, offsets / (self.fx, self.fy))
        z = np.where(np.isnan(normalised[..., :1]), np.nan, 1.0)
        rays: NDArray[np.float64] = np.concatenate([normalised, z], axis=-1)
        if depth is None:
            return rays
        return rays * np.asarray(depth, np.float64)[..., np.newaxis]

    def contains(self, pixels: ArrayLike,
                 margin: float = 0) -> NDArray[np.bool_]:
        """Whether pixels lie on the image, at least `margin` from its edges.

        The edges are half a pixel outside the centres of the outer pixels.
        """
        from_corner = _vectors(pixels, "pixels", 2) + 0.5
        far_edges = (self.width - margin, self.height - margin)
        inside = (from_corner >= margin) & (from_corner <= far_edges)
        return np.asarray(inside.all(axis=-1))
