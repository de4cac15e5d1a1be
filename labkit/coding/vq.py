"""Vector quantization: Lloyd-Max in more dimensions. Taught in lecture 16.

``vectors`` and a ``codebook`` have one vector in each row. ``weights`` says how often each occurs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import Floats, Integers, as_count, as_pmf, as_vectors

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
    x, c = as_vectors(vectors), as_vectors(codebook, "codebook").astype(np.float64)
    if x.shape[1] != c.shape[1]:
        raise UserError(f"The vectors have {x.shape[1]} entries, but the codewords {c.shape[1]}.")
    return _assign(x, c, np.zeros(len(x), np.intp), warm=False)[0]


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
        labels, squared = _assign(x, codebook, labels.copy())  # each vector's nearest codeword
        distortion = float(np.sum(p * squared))
        yield Step(codebook, labels, distortion)
        if distortion >= (1 - tolerance) * before:
            return
        centroids, before = _centroids(x, p, labels, codebook, squared), distortion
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
    mass, moments = _moments(x, p, labels, len(old))
    new = np.divide(moments, mass[:, None], out=old.copy(), where=mass[:, None] > 0)
    for k in np.flatnonzero(mass == 0):
        if (p * squared).any():
            new[k] = x[np.argmax(p * squared)]
            squared = np.minimum(squared, np.sum((x - new[k]) ** 2, axis=1))
    return new


@compiled
def _moments(x: Floats, p: Floats, labels: Integers, count: int) -> tuple[Floats, Floats]:
    mass, moments = np.zeros(count), np.zeros((count, x.shape[1]))
    for n in range(len(x)):
        mass[labels[n]] += p[n]
        for d in range(x.shape[1]):
            moments[labels[n], d] += p[n] * x[n, d]
    return mass, moments


def _assign(
    x: NDArray[Any], codebook: Floats, labels: Integers, warm: bool = True
) -> tuple[Integers, Floats]:
    """Overwrite ``labels`` with the nearest codewords, and return the squared distances too."""
    from scipy.spatial.distance import cdist

    # There the table of all pairs, or compiling the loop, would take longer than it saves.
    if len(codebook) > 2048 or x.shape[1] > 256:
        blocks = (cdist(x[n : n + 512], codebook, "sqeuclidean") for n in range(0, len(x), 512))
        labels[:] = np.concatenate([block.argmin(axis=1) for block in blocks])
        return labels, np.sum((x - codebook[labels]) ** 2, axis=1)
    apart = cdist(codebook, codebook, "sqeuclidean")
    squared = np.empty(len(x) if warm else 1)
    x = np.ascontiguousarray(x, None if x.dtype == np.uint8 else np.float64)
    # A tuple's length is part of its type, so the compiler unrolls the loop over the entries.
    order = np.argsort(apart, kind="stable")
    _search(x, codebook, apart, order, labels, squared, (0,) * x.shape[1])
    return labels, squared


@compiled
def _search(
    x: NDArray[Any],
    codebook: Floats,
    apart: Floats,
    neighbors: Integers,
    labels: Integers,
    squared: Floats,
    entries: tuple[int, ...],
) -> None:
    """Search outward from a guess: the vector's old label, or that of the vector before it.

    A codeword more than twice as far from the guess as the vector is cannot be nearer to it.
    """
    warm, best = len(squared) == len(x), 0
    for n in range(len(x)):
        guess = best = labels[n] if warm else best
        least = reach = np.inf
        for k in neighbors[guess]:
            if apart[guess, k] > reach:
                break
            distance = 0.0
            for d in range(len(entries)):
                distance += (x[n, d] - codebook[k, d]) ** 2
            if k == guess:
                reach = 4.000001 * distance
            if distance < least or (distance == least and k < best):
                least, best = distance, k
        labels[n], squared[n if warm else 0] = best, least
