"""Palettes made by picking colors from the histogram, or by merging them."""

import numpy as np

from labkit.arrays import Floats

_NEIGHBORS = 8  # the cheapest partner is nearly always among the nearest few
_SHARE = 0.15  # of the clusters, the most that look for a partner in one round


def popular(colors: Floats, weights: Floats, count: int) -> Floats:
    """Return the most frequent colors."""
    return colors[np.argsort(-weights, kind="stable")[:count]]


def peaks(colors: Floats, weights: Floats, count: int) -> Floats:
    """Take the histogram's peak, lower the histogram around it, and repeat (Braudaway, 1987)."""
    mean = np.average(colors, axis=0, weights=weights)
    variance = np.average(np.sum((colors - mean) ** 2, axis=1), weights=weights)
    reach_squared = 8 * variance / count ** (2 / 3)  # shrinks as a cell's share of the volume does
    chosen = []
    for _ in range(count):
        chosen.append(colors[np.argmax(weights)])
        weights = weights * -np.expm1(-np.sum((colors - chosen[-1]) ** 2, axis=1) / reach_squared)
        weights /= weights.max() or 1
    return np.array(chosen)


def pairwise(colors: Floats, weights: Floats, count: int) -> Floats:
    """Merge the pairs that add the least error, until ``count`` are left (Equitz, 1989).

    Merging a and b adds w_a w_b / (w_a + w_b) |a - b|^2. A k-d tree proposes the partners, and is
    built anew after each round of merges.
    """
    from scipy.spatial import KDTree

    colors, weights = colors.copy(), weights.copy()
    while (n := len(colors)) > count:
        apart, near = KDTree(colors).query(colors, min(n, _NEIGHBORS + 1))
        costs = weights[:, None] * weights[near] / (weights[:, None] + weights[near]) * apart**2
        costs[near == np.arange(n)[:, None]] = np.inf
        partners = near[np.arange(n), costs.argmin(axis=1)]
        cheapest = np.argsort(costs.min(axis=1), kind="stable")[: 1 + int(_SHARE * (n - count))]
        busy: set[int] = set()
        pairs = []
        for pair in zip(cheapest.tolist(), partners[cheapest].tolist(), strict=True):
            if busy.isdisjoint(pair):
                busy.update(pair)
                pairs.append(pair)
        a, b = np.array(pairs).T
        weights[a] += weights[b]
        colors[a] += (colors[b] - colors[a]) * (weights[b] / weights[a])[:, None]
        colors = np.delete(colors, b, axis=0)
        weights = np.delete(weights, b)
    return colors
