"""Summing along rays, and smearing back along them."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit._support._loops import compiled, over_rows
from labkit.arrays import Floats, as_count, as_floats, as_signal

MARGIN = 2  # entries beyond each end of a line, so that no interpolation needs a test
_RUN = 32  # angles or rows for a thread at a time


def circle(size: int) -> NDArray[np.bool_]:
    """Return which pixels lie in the circle that the projections see.

    An even size has one detector fewer on one side, so some views miss the rim's last pixels.
    """
    x = np.arange(size := as_count(size, "size")) - size // 2
    return x[:, None] ** 2 + x**2 <= (size // 2) ** 2


def radon(image: ArrayLike, degrees: ArrayLike) -> Floats:
    """Return the line integrals of a picture, as detectors x angles.

    The center is the pixel [rows // 2, columns // 2]. If the picture is zero outside the ``circle``
    of its shorter side, there are as many detectors as that side has pixels. Otherwise there are
    enough for its diagonal. Each ray is interpolated once in every row or column (Joseph, 1982).

    >>> radon([[0, 0, 0], [0, 1, 2], [0, 0, 0]], [0, 90]).round(6).T + 0
    array([[0., 1., 2.],
           [0., 3., 0.]])
    """
    f, theta = _inscribed(image), as_angles(degrees)
    by_rows, by_columns = (_segments(np.pad(g, [(0, 0), (MARGIN, MARGIN)])) for g in (f, f.T))
    sinogram = np.zeros((len(theta), len(f)))
    over_rows(
        lambda part: _project(by_rows, by_columns, theta[part], sinogram[part]), len(theta), _RUN
    )
    return sinogram.T.copy()


def backproject(sinogram: ArrayLike, degrees: ArrayLike) -> Floats:
    """Smear each projection back along its rays, and integrate over the half turn."""
    p, theta = as_sinogram(sinogram, degrees)
    return smeared(np.pad(p, [(MARGIN, MARGIN), (0, 0)]), theta)


def smeared(q: Floats, theta: Floats) -> Floats:
    """Backproject projections that have their margins."""
    lines = _segments(q.T)
    f = np.zeros((len(q) - 2 * MARGIN,) * 2)
    over_rows(
        lambda part: _smear(lines, np.cos(theta), np.sin(theta), part.start, f[part]), len(f), _RUN
    )
    return f * (np.pi / len(theta))


def as_angles(degrees: ArrayLike) -> Floats:
    theta = np.atleast_1d(as_floats(degrees, "degrees"))
    if theta.ndim != 1:
        raise UserError(f"degrees has shape {theta.shape}, but must be a list of angles.")
    return np.radians(theta)


def as_sinogram(sinogram: ArrayLike, degrees: ArrayLike) -> tuple[Floats, Floats]:
    p = as_floats(sinogram, "sinogram")
    theta = as_angles(degrees)
    if p.ndim != 2 or p.shape[1] != len(theta):
        advice = " Transpose it." if p.ndim == 2 and len(p) == len(theta) else ""
        raise UserError(
            f"The sinogram has shape {p.shape}, but needs a column for each of the "
            f"{len(theta)} angles.{advice}"
        )
    return p, theta


def _inscribed(image: ArrayLike) -> Floats:
    """Return a square with the picture's center, in whose circle all of the picture lies."""
    whole = np.atleast_2d(as_floats(as_signal(image)))
    reach = math.ceil(math.hypot(*(side // 2 for side in whole.shape)))  # of its farthest corner
    padded = np.pad(whole, [(reach - side // 2, reach - (side - 1) // 2) for side in whole.shape])

    size = min(whole.shape)
    middle = slice(reach - size // 2, reach - size // 2 + size)
    cut = padded[middle, middle] * circle(size)
    return cut if np.count_nonzero(cut) == np.count_nonzero(whole) else padded


def _segments(lines: Floats) -> Floats:
    """Return a and b for each entry, such that a + b x interpolates between it and the next."""
    slope = np.diff(lines, axis=1, append=0)
    return np.stack([lines - slope * np.arange(lines.shape[1]), slope], axis=1)


@compiled
def _add_line(total: Floats, line: Floats, start: float, step: float) -> None:
    """Add the line's values at start, start + step, ..., all of which must lie on it."""
    a, b = line[0], line[1]
    for j in range(len(total)):
        x = start + step * j
        total[j] += a[np.uint32(x)] + b[np.uint32(x)] * x


@compiled
def _project(by_rows: Floats, by_columns: Floats, theta: Floats, sinogram: Floats) -> None:
    size, c = sinogram.shape[1], sinogram.shape[1] // 2
    for a in range(len(theta)):
        # The pixel i lines and j entries from the center is on the ray along * j + across * i.
        along = np.cos(theta[a])
        across = -np.sin(theta[a])
        lines = by_rows
        if abs(along) < abs(across):
            along, across, lines = across, along, by_columns
        for i in range(size):
            half = min(np.sqrt(max(c * c - (i - c) ** 2, 0)) + 1, c + 1) * abs(along)
            middle = c + across * (i - c)
            low = max(int(np.ceil(middle - half)), 0)
            high = min(int(np.floor(middle + half)) + 1, size)
            if low < high:
                start = MARGIN + c + (low - middle) / along
                _add_line(sinogram[a, low:high], lines[i], start, 1 / along)
        sinogram[a] /= abs(along)


@compiled
def _smear(lines: Floats, cos: Floats, sin: Floats, top: int, f: Floats) -> None:
    size, c = f.shape[1], f.shape[1] // 2
    for a in range(len(lines)):
        for i in range(len(f)):
            y = c - top - i
            half = int(np.sqrt(c * c - y * y))
            start = MARGIN + c - half * cos[a] + y * sin[a]
            _add_line(f[i, c - half : min(c + half + 1, size)], lines[a], start, cos[a])
