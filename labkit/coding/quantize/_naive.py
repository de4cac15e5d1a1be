"""A faulty Lloyd-Max, kept because printed results came from it and its faults teach."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from labkit.arrays import Floats, as_choice, as_count, as_pmf


class NaiveStep(NamedTuple):
    """One iteration. The boundaries can fall out of order, so this is no ``Quantizer``."""

    boundaries: Floats
    points: Floats
    error: float


def naive_lloyd_max_steps(
    pmf: ArrayLike, count: int, start: str = "uniform", iterations: int = 20
) -> Iterator[NaiveStep]:
    """Yield the start and each iteration of the project report's procedure. Use ``lloyd_max``.

    Cell i holds the gray levels int(a_i) <= l < int(a_i+1). An empty cell gets the point 0, and its
    boundaries freeze. The "min-max" start leaves the brightest level out of every cell. ``start``
    is that or "uniform", and it runs for ``iterations`` steps, whatever the error does.

    >>> [round(step.error, 2) for step in naive_lloyd_max_steps([3, 1, 1, 3], 2, iterations=1)]
    [0.5, 0.19]
    """
    p = as_pmf(pmf)
    l, used = np.arange(len(p)), np.flatnonzero(p)
    ranges = {"uniform": (0, len(p)), "min-max": (used[0], used[-1])}
    a = np.linspace(*as_choice(start, ranges, "start"), as_count(count) + 1)
    b = (a[:-1] + a[1:]) / 2
    for iteration in range(as_count(iterations, "iterations", 0) + 1):
        if iteration:
            free = (b[:-1] != 0) & (b[1:] != 0)
            a = np.concatenate([a[:1], np.where(free, (b[:-1] + b[1:]) / 2, a[1:-1]), a[-1:]])
        mass = p * ((np.floor(a[:-1, None]) <= l) & (l < np.floor(a[1:, None])))  # a row a cell
        if iteration:
            total = mass.sum(axis=1)
            b = np.divide(mass @ l, total, out=np.zeros_like(total), where=total > 0)
        yield NaiveStep(a, b, float(np.sum(mass * (l - b[:, None]) ** 2)))
