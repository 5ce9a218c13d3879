"""The lens models, on arrays of normalised coordinates of shape (..., 2)."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

_MAX_NEWTON_ITERATIONS = 50

#: The residual at which Newton's method has converged.
_RESIDUAL_TOLERANCE = 1e-12

#: The step of the forward differences.
_DIFFERENCE_STEP = 1e-7

#: At how many places between the axis and a ray the lens is checked for folds.
_FOLD_CHECKS = 16


def _radial_tangential(coefficients: tuple[float, ...],
                       points: Points) -> Points:
    k1, k2, p1, p2, k3 = coefficients
    x, y = points[..., 0], points[..., 1]
    r2 = x * x + y * y
    radial = 1 + r2 * (k1 + r2 * (k2 + r2 * k3))
    distorted_x = x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x)
    distorted_y = y * radial + p1 * (r2 + 2 * y * y) + 2 * p2 * x * y
    return np.stack([distorted_x, distorted_y], axis=-1)


def _equidistant(coefficients: tuple[float, ...], points: Points) -> Points:
    k1, k2, k3, k4 = coefficients
    radius = np.hypot(points[..., :1], points[..., 1:])
    angle = np.arctan(radius)
    a2 = angle * angle
    polynomial = 1 + a2 * (k1 + a2 * (k2 + a2 * (k3 + a2 * k4)))
    direction = points / np.where(radius > 0, radius, 1)
    return np.asarray(angle * polynomial * direction)


def distort(lens: str, coefficients: tuple[float, ...],
            points: Points) -> Points:
    """Moves normalised coordinates to where the lens shows them."""
    if lens == "pinhole":
        return points
    if lens == "radialTangential":
        return _radial_tangential(coefficients, points)
    if lens == "equidistant":
        return _equidistant(coefficients, points)
    raise ValueError(f'There is no lens "{lens}". It must be "pinhole",'
                     ' "radialTangential" or "equidistant".')


def _jacobian_columns(lens: str, coefficients: tuple[float, ...],
                      points: Points) -> tuple[Points, Points]:
    here = distort(lens, coefficients, points)
    along_x = distort(lens, coefficients, points + (_DIFFERENCE_STEP, 0))
    along_y = distort(lens, coefficients, points + (0, _DIFFERENCE_STEP))
    return ((along_x - here) / _DIFFERENCE_STEP,
            (along_y - here) / _DIFFERENCE_STEP)


def _determinant(first: Points, second: Points) -> NDArray[np.float64]:
    """Of the 2x2 matrices with these columns, in the shape (..., 1)."""
    return first[..., :1] * second[..., 1:] - first[..., 1:] * second[..., :1]


def is_before_fold(lens: str, coefficients: tuple[float, ...],
                   points: Points) -> NDArray[np.bool_]:
    """Whether the lens's polynomial holds at points, in the shape (..., 1).

    Beyond where a polynomial turns back, it falls on pixels that show other
    rays. The Jacobian's determinant tells, since it is positive all the way
    from the axis to a real ray.
    """
    is_ray = np.ones_like(points[..., :1], np.bool_)
    if lens == "pinhole":
        return is_ray

    for check in range(1, _FOLD_CHECKS + 1):
        on_the_way = points * (check / _FOLD_CHECKS)
        columns = _jacobian_columns(lens, coefficients, on_the_way)
        is_ray &= _determinant(*columns) > 0
    return is_ray


def undistort(lens: str, coefficients: tuple[float, ...],
              distorted: Points) -> Points:
    """Inverts `distort`, and gives NaN where the lens has no ray.

    Newton's method solves d(p) = s for p, starting at s, with Cramer's rule
    for each step. A polynomial that turns back has further solutions beyond
    that fold, which are no rays.
    """
    if lens == "pinhole":
        return distorted

    # The iteration may overflow for a pixel without a ray.
    with np.errstate(all="ignore"):
        points = distorted
        for _ in range(_MAX_NEWTON_ITERATIONS):
            residual = distorted - distort(lens, coefficients, points)
            if not np.any(np.abs(residual) >= _RESIDUAL_TOLERANCE):
                break
            by_x, by_y = _jacobian_columns(lens, coefficients, points)
            step = np.concatenate([_determinant(residual, by_y),
                                   _determinant(by_x, residual)], axis=-1)
            points = points + step / _determinant(by_x, by_y)

        residual = distorted - distort(lens, coefficients, points)
        largest = np.abs(residual).max(axis=-1, keepdims=True)
        is_ray = largest < _RESIDUAL_TOLERANCE
        is_ray &= is_before_fold(lens, coefficients, points)
    return np.where(is_ray, points, np.nan)
