"""The best quantizer of all, by dynamic programming."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Floats, Integers, as_count, as_pmf, round_half_away
from labkit.coding.quantize._basic import Quantizer, midpoints

_MOST_IN_USE = 4096  # the table of cells grows with the square of this


def optimal(pmf: ArrayLike, count: int, whole: bool = True) -> Quantizer:
    """Return the quantizer with the lowest MSQE that ``count`` levels can reach.

    ``whole=False`` lets levels and thresholds be real numbers.

    >>> optimal([1, 1, 1, 0, 0, 0, 0, 3], 2).levels
    array([1., 7.])
    """
    p = as_pmf(pmf)
    used = np.flatnonzero(p)
    level, cost = _cells(used, p[used], whole)  # [a, b] is the cell that holds used[a:b]
    best, starts = cost[0], []  # best[b] is the least error of used[:b] with the cells so far
    for _ in range(min(as_count(count), len(used)) - 1):
        total = best[:, None] + cost  # one more cell, from any a up to b
        starts.append(total.argmin(axis=0))
        best = total.min(axis=0)
    edges = [len(used)]
    for start in reversed(starts):  # walk back from the last cell to the first
        edges.insert(0, start[edges[0]])
    r = level[[0, *edges[:-1]], edges]
    return Quantizer(midpoints(r, 0, len(p), whole), r)


def _cells(l: Integers, p: Floats, whole: bool) -> tuple[Floats, Floats]:
    """Return the best level, and its error, for every run l[a:b]. An empty run costs infinity."""
    if len(l) > _MOST_IN_USE:
        raise UserError(
            f"The pmf has {len(l)} levels in use, and optimal takes at most {_MOST_IN_USE}. "
            "Use lloyd_max, or a coarser histogram."
        )
    # Row a sums from a onward. Differences of one running sum would lose a tiny cell's mass.
    inside = np.arange(len(l) + 1)[:, None] <= np.arange(len(l))
    mass, first, second = (
        np.pad(np.cumsum(inside * (p * l**k), axis=1), ((0, 0), (1, 0))) for k in range(3)
    )
    level = np.divide(first, mass, out=np.zeros_like(mass), where=mass > 0)
    if whole:
        level = round_half_away(level)
    return level, np.where(mass > 0, second - 2 * level * first + level**2 * mass, np.inf)
