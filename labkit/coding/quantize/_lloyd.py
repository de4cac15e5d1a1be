"""Quantizers that follow a distribution: companding and Lloyd-Max."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import TIE, Floats, as_count, as_floats, as_pmf, round_half_away
from labkit.coding.quantize._basic import Quantizer, midpoints, uniform

_GOOD_STARTS = ("cube root", "uniform")


def companded(pmf: ArrayLike, count: int) -> Quantizer:
    """Return the quantizer whose levels split the pixels into equal shares.

    r_n is the lowest level k with 255 F(k) >= (n + 1/2) 256 / count. Where that rule repeats a
    level, or has no solution, the levels move to the nearest free gray levels in use.

    >>> companded([4, 4, 1, 1, 1, 1, 0, 0], 2).levels
    array([0., 4.])
    """
    p = as_pmf(pmf)
    used = np.flatnonzero(p)
    n = np.arange(min(as_count(count), len(used)))
    shares = (n + 0.5) / len(n) * len(p) / max(len(p) - 1, 1)
    rank = np.searchsorted(np.cumsum(p[used]), shares - TIE)
    # rank - n never falls if each level is above the last, and its cap leaves room for the rest.
    rank = n + np.minimum(np.maximum.accumulate(rank - n), len(used) - len(n))
    return Quantizer(midpoints(used[rank], 0, len(p)), used[rank])


def centroids(pmf: ArrayLike, q: Quantizer, whole: bool = True) -> Floats:
    """Return the best level for each cell of ``q``: its center of mass.

    An empty cell has none, and keeps the level it had. ``whole=False`` leaves the levels unrounded.

    >>> centroids([3, 1, 0, 0], Quantizer([0, 2, 4], [1, 3]), whole=False)
    array([0.25, 3.  ])
    """
    p = as_pmf(pmf)
    l = np.arange(len(p))
    mass = np.bincount(q.index(l), p, len(q.levels))
    moment = np.bincount(q.index(l), l * p, len(q.levels))
    r = np.divide(moment, mass, out=q.levels.copy(), where=mass > 0)
    return round_half_away(r * (1 + TIE)) if whole else r


def lloyd_max_steps(
    pmf: ArrayLike,
    count: int,
    start: str | ArrayLike | None = None,
    whole: bool = True,
    tolerance: float = 1e-9,
) -> Iterator[Quantizer]:
    """Yield the starting quantizer, then the one after each Lloyd-Max iteration.

    ``start`` is "cube root" (with a density of levels that follows the pmf's cube root),
    "companded", "uniform" (over all gray levels), "min-max" (uniform over those in use), or
    ``count`` levels of your own. By default it is "cube root", unless "uniform" ends better.
    ``whole=False`` lets levels and thresholds be real. The last step is the first to lower the
    error by ``tolerance`` or less.

    >>> [q.levels.tolist() for q in lloyd_max_steps([1, 1, 1, 0, 0, 0, 0, 3], 2, start=[0, 2])]
    [[0.0, 2.0], [0.0, 5.0], [1.0, 7.0], [1.0, 7.0]]
    """
    p = as_pmf(pmf)
    if start is None:
        ends = {each: lloyd_max(p, count, each, whole, tolerance).msqe(p) for each in _GOOD_STARTS}
        start = min(ends, key=ends.__getitem__)
    q = _starting(p, as_count(count), start, whole, tolerance)
    gain = np.inf
    yield q
    while gain > tolerance:
        before = q.msqe(p)
        r = _revived(p, q)  # a level that no pixel uses moves to where it helps most
        t = midpoints(r, 0, len(p), whole)
        q = Quantizer(t, centroids(p, Quantizer(t, r), whole))
        gain = before - q.msqe(p)
        yield q


def lloyd_max(
    pmf: ArrayLike,
    count: int,
    start: str | ArrayLike | None = None,
    whole: bool = True,
    tolerance: float = 1e-9,
) -> Quantizer:
    """Return the last of ``lloyd_max_steps``: a local optimum, which depends on ``start``.

    ``whole=False`` lets levels and thresholds be real numbers. It stops once an iteration lowers
    the error by ``tolerance`` or less.

    >>> lloyd_max([1, 1, 1, 0, 0, 0, 0, 3], 2).levels
    array([1., 7.])
    """
    *_, last = lloyd_max_steps(pmf, count, start, whole, tolerance)
    return last


def gaussian(count: int) -> Quantizer:
    """Return the Lloyd-Max quantizer of a Gaussian with mean 0 and variance 1.

    The centroid of a cell [a, b) is (f(a) - f(b)) / (F(b) - F(a)).

    >>> gaussian(2).levels.round(4)
    array([-0.7979,  0.7979])
    """
    from scipy.linalg import solve_banded
    from scipy.special import ndtr, ndtri  # the Gaussian's F and its inverse

    # Lloyd's iteration would need about count^2 steps, and Newton's method needs a handful.
    r = np.sqrt(3) * ndtri((np.arange(as_count(count)) + 0.5) / count)  # the cube-root start
    for _ in range(10):
        t = midpoints(r, -40, 40, whole=False)
        f = np.exp(-(t**2) / 2) / np.sqrt(2 * np.pi)
        mass = np.diff(ndtr(t))
        mass = np.where(r > 0, mass[::-1], mass)  # the lower tail has more exact digits
        centroid = -np.diff(f) / mass
        # How a cell's centroid follows the level below its own, and the one above it.
        below = f[:-1] * (centroid - t[:-1]) / mass / 2
        above = f[1:] * (t[1:] - centroid) / mass / 2
        slopes = [np.roll(above, 1), below + above - 1, np.roll(below, -1)]
        r = r - solve_banded((1, 1), slopes, centroid - r)
        r = (r - r[::-1]) / 2  # so that rounding cannot break the symmetry
    return Quantizer(midpoints(r, -np.inf, np.inf, whole=False), r)


def _starting(
    p: Floats, count: int, start: str | ArrayLike, whole: bool, tolerance: float
) -> Quantizer:
    """Return the quantizer that ``start`` asks for."""
    if not tolerance >= 0:
        raise UserError(f"tolerance must not be negative, but is {tolerance!r}.")
    used = np.flatnonzero(p)
    if not isinstance(start, str):
        r = np.sort(as_floats(start, "start").ravel())
        if len(r) != count:
            raise UserError(f"start holds {len(r)} levels, but count is {count}.")
        if r[0] < 0 or r[-1] > len(p):
            raise UserError(f"start must lie in 0..{len(p)}, but runs from {r[0]} to {r[-1]}.")
    elif start == "cube root":  # which is best for many levels (Panter and Dite, 1951)
        shares = np.concatenate([[0], np.cumsum(as_pmf(np.cbrt(p)))])
        r = np.interp((np.arange(count) + 0.5) / count, shares, np.arange(len(p) + 1) - 0.5)
    elif start == "companded":
        r = companded(p, count).levels
    elif start == "uniform":
        r = uniform(count, 0, len(p)).levels
    elif start == "min-max":
        r = uniform(count, used[0], used[-1] + 1).levels
    else:
        raise UserError(
            f'start is {start!r}: use "cube root", "companded", "uniform", "min-max" or a list.'
        )
    if len(used) <= count:
        r = used.astype(np.float64)
    r = round_half_away(r) if whole else r
    return Quantizer(midpoints(r, 0, len(p), whole), r)


def _revived(p: Floats, q: Quantizer) -> Floats:
    """Return the levels, with those that no pixel is nearest to moved where the error is worst."""
    used = np.flatnonzero(p)
    nearest = np.searchsorted(midpoints(q.levels, whole=False)[1:-1], used)
    levels = list(np.unique(q.levels[nearest]))
    distance = np.abs(used - q.levels[nearest])
    while len(levels) < len(q.levels):
        worst = used[np.argmax(p[used] * distance**2)]
        levels.append(np.float64(worst))
        distance = np.minimum(distance, np.abs(used - worst))
    return np.sort(levels)
