"""Palettes made by cutting the color cube: one routine, and three rules for it."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Floats, Integers, as_color, as_count, as_pmf, as_vectors


class Cut(NamedTuple):
    """The plane ``color @ normal = offset``. The cell with the most urgent cut is split first."""

    urgency: float
    normal: Floats
    offset: float


Rule = Callable[[Floats, Floats], Cut]


def median_cut(colors: ArrayLike, weights: ArrayLike) -> Cut:
    """Cut the fullest cell across its longest side, at the median (Heckbert, 1982)."""
    colors, weights = _cell(colors, weights)
    axis = np.argmax(np.ptp(colors, axis=0))
    values, position = np.unique(colors[:, axis], return_inverse=True)
    running = np.cumsum(np.bincount(position, weights))
    median = min(int(np.searchsorted(running, running[-1] / 2)), len(values) - 2)
    return Cut(running[-1], np.eye(3)[axis], values[median : median + 2].mean())


def variance_cut(colors: ArrayLike, weights: ArrayLike) -> Cut:
    """Cut the cell with the most error through its mean, across the axis that gains most."""
    colors, weights = _cell(colors, weights)
    mean, scatter = _scatter(colors, weights)
    gains = []
    for axis in range(3):
        halves = [colors[:, axis] > mean[axis], colors[:, axis] <= mean[axis]]
        left = sum(np.trace(_scatter(colors[h], weights[h])[1]) for h in halves if h.any())
        gains.append(np.trace(scatter) - left)
    best = np.argmax(gains)
    return Cut(np.trace(scatter), np.eye(3)[best], mean[best])


def principal_axis(colors: ArrayLike, weights: ArrayLike) -> Cut:
    """Cut through the mean, across the direction of most spread (Orchard and Bouman, 1991)."""
    mean, scatter = _scatter(*_cell(colors, weights))
    spreads, directions = np.linalg.eigh(scatter)  # in rising order
    return Cut(spreads[-1], directions[:, -1], mean @ directions[:, -1])


@dataclass(frozen=True)
class Tree:
    """Each cell's mean color and weight, and the cuts. Cut n moves part of a cell to cell n + 1."""

    colors: Floats
    weights: Floats
    cuts: list[tuple[int, Cut]]

    def index(self, image: ArrayLike) -> Integers:
        """Return the cell of each pixel, which need not be the one with the nearest color."""
        rgb = as_color(image)
        pixels = rgb.reshape(-1, 3)
        members = [np.arange(len(pixels))]
        for cell, cut in self.cuts:
            beyond = pixels[members[cell]] @ cut.normal > cut.offset
            members.append(members[cell][beyond])
            members[cell] = members[cell][~beyond]
        labels = np.empty(len(pixels), np.intp)
        for cell, inside in enumerate(members):
            labels[inside] = cell
        return labels.reshape(rgb.shape[:2])


def split(colors: ArrayLike, weights: ArrayLike, count: int, rule: Rule = principal_axis) -> Tree:
    """Cut the most urgent cell in two, until there are ``count`` cells or none can be cut.

    ``rule`` takes a cell's colors and weights, and gives its cut, as ``variance_cut`` does.

    >>> split([[0, 0, 0], [10, 0, 0], [90, 0, 0]], [1, 1, 2], 2, variance_cut).colors.tolist()
    [[5.0, 0.0, 0.0], [90.0, 0.0, 0.0]]
    """
    cells = [_checked(colors, weights)]
    count = as_count(count)
    cuts: list[tuple[int, Cut]] = []
    queue: list[tuple[float, int, Cut]] = []
    new = [0]
    while len(cells) < count:
        for n in new:
            if len(cells[n][0]) > 1:
                cut = rule(*cells[n])
                heapq.heappush(queue, (-cut.urgency, n, cut))
        if not queue:
            break
        _, n, cut = heapq.heappop(queue)
        near, far = _halves(*cells[n], cut)
        new = [n, len(cells)] if len(near[0]) and len(far[0]) else []
        if new:
            cells[n] = near
            cells.append(far)
            cuts.append((n, cut))
    means = [_scatter(*cell)[0] for cell in cells]
    masses = [w.sum() for _, w in cells]
    return Tree(np.array(means), np.array(masses), cuts)


def _checked(colors: ArrayLike, weights: ArrayLike) -> tuple[Floats, Floats]:
    p = as_pmf(weights, "weights")
    x, w = _cell(as_vectors(colors, "colors"), weights)  # whole counts keep ties exact
    return np.compress(p > 0, x, axis=0), w[p > 0]


def _cell(colors: ArrayLike, weights: ArrayLike) -> tuple[Floats, Floats]:
    x = np.asarray(colors, np.float64)
    w = np.asarray(weights, np.float64)
    if w.ndim != 1 or x.shape != (w.size, 3):
        raise UserError(f"{w.size} weights need {w.size} x 3 colors, but those are {x.shape}.")
    return x, w


def _halves(colors: Floats, weights: Floats, cut: Cut) -> list[tuple[Floats, Floats]]:
    beyond = colors @ cut.normal > cut.offset
    return [(colors.compress(side, axis=0), weights.compress(side)) for side in (~beyond, beyond)]


def _scatter(colors: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return the weighted mean, and the weighted sum of the deviations' outer products."""
    mean = weights @ colors / weights.sum()
    deviations = np.subtract(colors.T, mean[:, None], order="C")
    return mean, (deviations * weights) @ deviations.T
