"""Direct binary search (Analoui and Allebach, 1992)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import Floats, Pixels, as_gray
from labkit.image import filters, vision
from labkit.image.halftone._diffusion import error_diffusion

_UNIT = 2**24  # in whole multiples of 1 / _UNIT every sum is exact, and every machine decides alike


def search_steps(
    image: ArrayLike,
    start: ArrayLike | None = None,
    pixels_per_degree: float = vision.PIXELS_PER_DEGREE,
) -> Iterator[Pixels]:
    """Yield the starting halftone, then the one after each pass that changed something.

    A pass tries to toggle each pixel, and to swap it with each neighbor, and keeps whatever lowers
    ``vision.perceptual_error`` most. The default start is Floyd-Steinberg. ``start`` gives another.
    ``pixels_per_degree`` is how many pixels the viewer sees in one degree.
    """
    A = as_gray(image)
    halftone = error_diffusion(A) if start is None else as_gray(start, "start").copy()
    if halftone.shape != A.shape or (halftone % 255).any():
        raise UserError(f"start must be a halftone of shape {A.shape}, with only 0 and 255.")
    h = vision.point_spread(pixels_per_degree)
    c_hh = filters.convolve(h, h)
    c_hh = np.rint(_UNIT * c_hh / c_hh.max())
    c_he = filters.convolve(halftone - A.astype(np.float64), c_hh)
    is_free = A % 255 != 0  # pure black and white stay as they are
    yield halftone.copy()
    while _improve(halftone, is_free | (halftone != A), c_hh, c_he):
        yield halftone.copy()


def direct_binary_search(
    image: ArrayLike,
    start: ArrayLike | None = None,
    pixels_per_degree: float = vision.PIXELS_PER_DEGREE,
) -> Pixels:
    """Return the last of ``search_steps``: a halftone that no toggle and no swap improves.

    ``start`` is a halftone, by default Floyd-Steinberg's. ``pixels_per_degree`` is how many pixels
    the viewer sees in one degree.
    """
    for halftone in search_steps(image, start, pixels_per_degree):
        last = halftone
    return last


@compiled
def _improve(halftone: Pixels, is_free: Pixels, c_hh: Floats, c_he: Floats) -> int:
    """Make one pass, and return the number of changes. c_he has a margin of c_hh's radius."""
    rows, columns = halftone.shape
    r = len(c_hh) // 2
    changes = 0
    for m, n in np.ndindex(rows, columns):
        if not is_free[m, n]:
            continue
        a = -255 if halftone[m, n] else 255
        toggle = a * a * c_hh[r, r] + 2 * a * c_he[m + r, n + r]
        best, k_best, l_best = toggle, m, n
        for k in range(max(m - 1, 0), min(m + 2, rows)):
            for l in range(max(n - 1, 0), min(n + 2, columns)):
                if halftone[k, l] != halftone[m, n] and is_free[k, l]:
                    other = a * a * c_hh[r, r] - 2 * a * c_he[k + r, l + r]
                    swap = toggle + other - 2 * a * a * c_hh[r + k - m, r + l - n]
                    if swap < best:
                        best, k_best, l_best = swap, k, l
        if best < 0:
            changes += 1
            _toggle(halftone, m, n, c_hh, c_he)
            if (k_best, l_best) != (m, n):
                _toggle(halftone, k_best, l_best, c_hh, c_he)
    return changes


@compiled
def _toggle(halftone: Pixels, m: int, n: int, c_hh: Floats, c_he: Floats) -> None:
    a = -255.0 if halftone[m, n] else 255.0
    halftone[m, n] = 255 - halftone[m, n]
    for k in range(len(c_hh)):
        row, bump = c_he[m + k, n:], c_hh[k]
        for l in range(len(bump)):
            row[l] += a * bump[l]
