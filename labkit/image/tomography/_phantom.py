"""Objects made of ellipses, whose projections have a closed form.

An ellipse is (density, half axis a, half axis b, x, y, tilt in degrees). Lengths are in units of
the circle's radius.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Floats, as_count, as_floats
from labkit.image.tomography._rays import as_angles, circle

HEAD = (
    (1.0, 0.69, 0.92, 0, 0, 0),
    (-0.8, 0.6624, 0.874, 0, -0.0184, 0),
    (-0.2, 0.11, 0.31, 0.22, 0, -18),
    (-0.2, 0.16, 0.41, -0.22, 0, 18),
    (0.1, 0.21, 0.25, 0, 0.35, 0),
    (0.1, 0.046, 0.046, 0, 0.1, 0),
    (0.1, 0.046, 0.046, 0, -0.1, 0),
    (0.1, 0.046, 0.023, -0.08, -0.605, 0),
    (0.1, 0.023, 0.023, 0, -0.606, 0),
    (0.1, 0.023, 0.046, 0.06, -0.605, 0),
)
"""The head phantom of Shepp and Logan (1974), with Toft's higher contrast."""

_FINE = 4  # points across a pixel, over which it is averaged


def phantom(size: int, ellipses: ArrayLike = HEAD) -> Floats:
    """Return the ellipses as a picture of ``size`` x ``size`` pixels.

    ``ellipses`` has a row for each: density, half axes, x and y in units of the circle's radius,
    and tilt in degrees.
    """
    size = as_count(size, "size", least=2)
    f = np.zeros((size, size))
    within = (np.arange(_FINE) + 0.5) / _FINE - 0.5
    for density, a, b, x_0, y_0, tilt in _in_pixels(ellipses, size):
        for dx, dy in np.ndindex(_FINE, _FINE):
            x = np.arange(size) - size // 2 + within[dx] - x_0
            y = (size // 2 - np.arange(size) + within[dy] - y_0)[:, None]
            along = x * np.cos(tilt) + y * np.sin(tilt)
            across = y * np.cos(tilt) - x * np.sin(tilt)
            f += density * ((along / a) ** 2 + (across / b) ** 2 <= 1)
    return (f / _FINE**2).round(12) * circle(size)


def exact_radon(size: int, degrees: ArrayLike, ellipses: ArrayLike = HEAD) -> Floats:
    """Return the sinogram of ``phantom`` from the length of each ray within each ellipse.

    ``ellipses`` has a row for each: density, half axes, x and y in units of the circle's radius,
    and tilt in degrees.

    >>> exact_radon(10, [0], [(1, 1, 1, 0, 0, 0)])[[2, 5], 0]
    array([ 8., 10.])
    """
    size = as_count(size, "size", least=2)
    theta = as_angles(degrees)
    t = np.arange(size)[:, None] - size // 2
    p = np.zeros((size, len(theta)))
    for density, a, b, x_0, y_0, tilt in _in_pixels(ellipses, size):
        shadow = (a * np.cos(theta - tilt)) ** 2 + (
            b * np.sin(theta - tilt)
        ) ** 2  # its half width, squared
        offset = t - x_0 * np.cos(theta) - y_0 * np.sin(theta)
        p += 2 * density * a * b / shadow * np.sqrt(np.maximum(shadow - offset**2, 0))
    return p


def _in_pixels(ellipses: ArrayLike, size: int) -> Floats:
    e = np.atleast_2d(as_floats(ellipses, "ellipses"))
    if e.shape[1:] != (6,) or e[:, 1:3].min() <= 0:
        raise UserError("An ellipse is (density, a, b, x, y, degrees), with positive a and b.")
    return e * [1, *[size // 2] * 4, np.pi / 180]
