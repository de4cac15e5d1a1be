"""Median and ranked-order filters. Taught in lecture 07.

``size`` is the window's length, or the side of a square one for a picture. The edge value is
extended. No new values arise, so the result has the type of the input.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit.arrays import as_count, as_signal
from labkit.image import _ranking
from labkit.image._window import odd_size

__all__ = ["median", "median_steps", "ranked", "recursive_median"]


def median(signal: ArrayLike, size: int) -> NDArray[Any]:
    """Return the middle value of each window.

    >>> median([2, 2, 14, 2, 4, 5], 3)
    array([2, 2, 2, 4, 4, 5])
    """
    return ranked(signal, size, (odd_size(size) ** max(1, np.ndim(signal)) + 1) // 2)


def ranked(signal: ArrayLike, size: int, n: int) -> NDArray[Any]:
    """Return the n-th smallest value of each window. n = 1 is the minimum.

    >>> ranked([2, 2, 14, 2, 4, 5], 3, n=3)
    array([ 2, 14, 14, 14,  5,  5])
    """
    x = np.atleast_1d(as_signal(signal, "signal"))
    size = odd_size(size)
    if x.shape[-1] < len(x) // 100:  # the loops run along the rows
        return ranked(x.T, size, n).T
    tall = size if x.ndim == 2 else 1
    if as_count(n, "n") > tall * size:
        raise UserError(f"n is {n}, but a window holds only {tall * size} values.")
    margins = [(tall // 2, tall // 2), (size // 2, size // 2)]
    if x.dtype == np.uint8 or (x.min() >= 0 and x.max() <= 255 and (x % 1 == 0).all()):
        padded = np.pad(np.ascontiguousarray(np.atleast_2d(x), np.uint8), margins, "edge")
        result = _ranking.select(padded, tall, size, int(n)).reshape(x.shape)
    else:
        from scipy.ndimage import rank_filter

        # Some releases of SciPy go wrong on a signal that is shorter than the window.
        padded = np.pad(x.astype(np.float64), [(0, size if x.ndim == 1 else 0)], "edge")
        result = rank_filter(padded, int(n) - 1, size, mode="nearest")[: len(x)]
    return result.astype(x.dtype, copy=False)


def median_steps(signal: ArrayLike, size: int) -> Iterator[NDArray[Any]]:
    """Yield a 1-D signal, then each pass of the median that changes it. The last is a root.

    >>> [step.tolist() for step in median_steps([0, 1, 0, 1, 0], 3)]
    [[0, 1, 0, 1, 0], [0, 0, 1, 0, 0], [0, 0, 0, 0, 0]]
    """
    before, after = None, _line(signal).copy()
    while before is None or (before != after).any():
        yield after
        before, after = after, median(after, size)


def recursive_median(signal: ArrayLike, size: int) -> NDArray[Any]:
    """Return the median of a 1-D signal in which each output replaces its input at once.

    >>> recursive_median([0, 1, 0, 1, 0], 3)
    array([0, 0, 0, 0, 0])
    """
    N = odd_size(size) // 2
    g = np.pad(_line(signal), N, "edge")
    for m in range(N, len(g) - N):
        g[m] = np.sort(g[m - N : m + N + 1])[N]
    return g[N : len(g) - N]


def _line(signal: ArrayLike) -> NDArray[Any]:
    x = as_signal(signal, "signal")
    if x.ndim != 1:
        raise UserError(f"signal has shape {x.shape}, but this filter is for one dimension.")
    return x
