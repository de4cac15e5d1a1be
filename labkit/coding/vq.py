"""Vector quantization: Lloyd-Max in more dimensions. Taught in lecture 16.

``vectors`` and a ``codebook`` have one vector in each row. ``weights`` says how often each occurs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Floats, Integers, as_count, as_pmf, as_vectors
from labkit.coding import _search

__all__ = ["Step", "lbg", "lbg_steps", "nearest", "random_start"]


class Step(NamedTuple):
    """A codebook, each vector's nearest codeword, and the mean squared distance to it."""

    codebook: Floats
    labels: Integers
    distortion: float


def nearest(vectors: ArrayLike, codebook: ArrayLike) -> Integers:
    """Return the index of the codeword nearest to each vector; in a tie, the lowest.

    >>> nearest([[0, 0], [9, 8]], [[10, 10], [1, 1]])
    array([1, 0])
    """
    x = as_vectors(vectors)
    c = as_vectors(codebook, "codebook").astype(np.float64)
    if x.shape[1] != c.shape[1]:
        raise UserError(f"The vectors have {x.shape[1]} entries, but the codewords {c.shape[1]}.")
    return _search.assign(x, c)[0]


def lbg_steps(
    vectors: ArrayLike,
    start: ArrayLike,
    weights: ArrayLike | None = None,
    tolerance: float = 1e-4,
    stride: float = 1,
) -> Iterator[Step]:
    """Yield the start, then the result of each iteration of k-means (Linde, Buzo and Gray).

    The last step is the first to lower the distortion by the share ``tolerance`` or less. A
    ``stride`` between 1 and 2 moves each codeword past its centroid, which often arrives sooner.
    ``weights`` says how often each vector counts; by default, once.

    >>> [step.distortion for step in lbg_steps([[0], [2], [10], [12]], [[0], [2]])]
    [41.0, 6.0, 1.0, 1.0]
    """
    x, p, codebook = _checked(vectors, start, weights, tolerance, stride)
    labels, before = nearest(x, codebook), np.inf
    while True:
        labels, squared = _search.assign(x, codebook, labels)  # each vector's nearest codeword
        distortion = float(np.sum(p * squared))
        yield Step(codebook, labels, distortion)
        if distortion >= (1 - tolerance) * before:
            return
        centroids = _centroids(x, p, labels, codebook, squared)
        before = distortion
        codebook = centroids + (stride - 1) * (centroids - codebook)


def lbg(
    vectors: ArrayLike,
    start: ArrayLike,
    weights: ArrayLike | None = None,
    tolerance: float = 1e-4,
    stride: float = 1,
) -> Step:
    """Return the last of ``lbg_steps``: a local optimum, which depends on ``start``.

    ``weights`` says how often each vector counts. It stops once an iteration lowers the distortion
    by the share ``tolerance`` or less. A ``stride`` above 1 moves each codeword past its centroid.

    >>> lbg([[0], [2], [10], [12]], [[0], [2]]).codebook.tolist()
    [[1.0], [11.0]]
    """
    for step in lbg_steps(vectors, start, weights, tolerance, stride):
        last = step
    return last


def random_start(vectors: ArrayLike, count: int, seed: int = 0) -> Floats:
    """Return ``count`` different vectors drawn from the data, or all if there are no more.

    ``seed`` chooses which.
    """
    x = as_vectors(vectors)
    shuffled = x[np.random.default_rng(seed).permutation(len(x))]
    first = np.sort(np.unique(shuffled, axis=0, return_index=True)[1])
    return shuffled[first[: as_count(count)]].astype(np.float64)


def _checked(
    vectors: ArrayLike, start: ArrayLike, weights: ArrayLike | None, tolerance: float, stride: float
) -> tuple[Floats, Floats, Floats]:
    x = as_vectors(vectors).astype(np.float64, copy=False)
    p = as_pmf(np.ones(len(x)) if weights is None else weights, "weights")
    if len(p) != len(x):
        raise UserError(f"There are {len(x)} vectors, but {len(p)} weights.")
    if not 0 <= tolerance < 1:
        raise UserError(f"tolerance must be at least 0 and below 1, not {tolerance!r}.")
    if not 0 < stride < 2:
        raise UserError(
            f"stride must lie between 0 and 2, or the error can rise. It is {stride!r}."
        )
    return x, p, as_vectors(start, "start").astype(np.float64)


def _centroids(x: Floats, p: Floats, labels: Integers, old: Floats, squared: Floats) -> Floats:
    """Return each cell's center of mass. An empty cell takes the vector with the most error."""
    mass = np.bincount(labels, p, len(old))
    moments = np.transpose([np.bincount(labels, p * entry, len(old)) for entry in x.T])
    new = np.divide(moments, mass[:, None], out=old.copy(), where=mass[:, None] > 0)
    for k in np.flatnonzero(mass == 0):
        if (p * squared).any():
            new[k] = x[np.argmax(p * squared)]
            squared = np.minimum(squared, np.sum((x - new[k]) ** 2, axis=1))
    return new
