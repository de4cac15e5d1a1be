"""Histograms and the point functions made from them. Taught in lectures 01 and 02.

A point function is a look-up table: an array whose entry l is the new level of old level l.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import (
    TIE,
    Floats,
    Integers,
    Pixels,
    as_count,
    as_floats,
    as_levels,
    as_pmf,
    as_positive,
    round_half_away,
    to_uint8,
)
from labkit.image import _levels

__all__ = [
    "cdf",
    "counts",
    "equalize",
    "equalizing_map",
    "lookup",
    "match",
    "matching_map",
    "normalize",
    "pmf",
    "weibull_map",
]


def counts(image: ArrayLike, levels: int = 256) -> Integers:
    """Return the histogram: h[l] is the number of pixels at level l.

    It has ``levels`` entries, and every pixel must be below that.

    >>> counts([[0, 2], [2, 3]], levels=4)
    array([1, 0, 2, 1])
    """
    levels = as_count(levels, "levels")
    return _levels.tally(as_levels(image, levels), levels)


def pmf(image: ArrayLike, levels: int = 256) -> Floats:
    """Return the share of the pixels at each level: p[l] = h[l] / (number of pixels).

    It has ``levels`` entries, and every pixel must be below that.

    >>> pmf([[0, 2], [2, 3]], levels=4)
    array([0.25, 0.  , 0.5 , 0.25])
    """
    return as_pmf(counts(image, levels))


def cdf(pmf: ArrayLike) -> Floats:
    """Return F[l] = p[0] + ... + p[l]. It reaches exactly 1 at the last level in use.

    >>> cdf([1, 0, 2, 1])
    array([0.25, 0.25, 0.75, 1.  ])
    """
    running = np.cumsum(as_pmf(pmf))
    return running / running[-1]


def lookup(image: ArrayLike, table: ArrayLike) -> Pixels:
    """Return the picture with each level l replaced by table[l], rounded and clipped to 0..255.

    >>> lookup([[0, 2], [2, 1]], [5, 6.5, 300])
    array([[  5, 255],
           [255,   7]], dtype=uint8)
    """
    g = to_uint8(as_floats(table, "table"))
    if g.ndim != 1:
        raise UserError(f"table has shape {g.shape}, but needs one entry for each gray level.")
    return _levels.take(g, as_levels(image, len(g)))


def normalize(array: ArrayLike) -> Pixels:
    """Stretch any real array so that its minimum is 0 and its maximum 255.

    A constant array has nothing to stretch, and becomes all zeros.

    >>> normalize([-1.0, 0.0, 1.0])
    array([  0, 128, 255], dtype=uint8)
    """
    x = as_floats(array, "array")
    low, high = x.min(), x.max()
    return to_uint8(255 * (x - low) / (high - low or 1))


def equalizing_map(pmf: ArrayLike) -> Integers:
    """Return the point function round(255 F[l]), with the top level for 255 if there are not 256.

    >>> equalizing_map([0, 0, 3, 7, 5, 1, 0, 0])
    array([0, 0, 1, 4, 7, 7, 7, 7])
    """
    F = cdf(pmf)
    return round_half_away((len(F) - 1) * (F + TIE)).astype(np.intp)


def equalize(image: ArrayLike) -> Pixels:
    """Return the picture with its levels spread out in proportion to how often they occur.

    >>> equalize([10, 11, 11, 12])
    array([ 64, 191, 191, 255], dtype=uint8)
    """
    return lookup(image, equalizing_map(counts(image)))


def matching_map(source_pmf: ArrayLike, target_pmf: ArrayLike) -> Integers:
    """Return the point function that reshapes one histogram into another.

    Level l goes to the lowest level k with F_target(k) >= F_source(l).

    >>> matching_map([1, 1, 1, 1], [0, 1, 1, 0])
    array([1, 1, 2, 2])
    """
    # Sums that are equal on paper differ in the last bit, and such a tie must count as reached.
    return np.searchsorted(cdf(target_pmf), cdf(source_pmf) - TIE)


def match(image: ArrayLike, reference: ArrayLike) -> Pixels:
    """Return the picture with a histogram like the reference's, using only levels that it has.

    >>> match([10, 20, 30, 40], [0, 0, 255, 255])
    array([  0,   0, 255, 255], dtype=uint8)
    """
    return lookup(
        image, matching_map(counts(image), counts(as_levels(reference, 256, "reference")))
    )


def weibull_map(pmf: ArrayLike, shape: float, scale: float) -> Integers:
    """Return the point function toward a Weibull density: scale * (-ln(1 - F))^(1 / shape).

    The brightest level in use has F = 1 and would go to infinity, so results stop at 255.

    >>> weibull_map([1, 1, 1, 1], shape=1, scale=100)
    array([ 29,  69, 139, 255])
    """
    shape = as_positive(shape, "shape")
    scale = as_positive(scale, "scale")
    with np.errstate(divide="ignore", over="ignore"):
        T = scale * (-np.log1p(-cdf(pmf))) ** (1 / shape)
    return round_half_away(np.minimum(T, 255)).astype(np.intp)
