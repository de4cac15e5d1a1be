"""The search for the nearest codeword, which vector quantizers and palettes share."""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from labkit._support._loops import compiled, over_rows
from labkit.arrays import Floats, Integers

Neighbors = tuple[Integers, Floats]
"""For each codeword, the others from the nearest on; and the squared distances of all pairs."""

_MOST_LISTED = 2048  # codewords; the table of all pairs of more would not pay for itself
_MOST_UNROLLED = 256  # entries of a vector
_RUN = 2**14  # vectors that are worth a thread's while


def assign(
    x: NDArray[Any], codebook: Floats, guesses: Integers | None = None
) -> tuple[Integers, Floats]:
    """Return each vector's nearest codeword, and the squared distance to it."""
    x = np.ascontiguousarray(x, None if x.dtype == np.uint8 else np.float64)
    labels = np.full(len(x), -1) if guesses is None else guesses.copy()
    squared = np.empty(len(x))
    table = neighbors(codebook)
    # A tuple's length is part of its type, so the compiler unrolls the loop over the entries.
    entries = (0,) * x.shape[1] if x.shape[1] <= _MOST_UNROLLED else np.zeros(x.shape[1])
    over_rows(
        lambda run: _assign(x[run], codebook, table, entries, labels[run], squared[run]),
        len(x),
        _RUN,
    )
    return labels, squared


def neighbors(codebook: Floats) -> Neighbors:
    from scipy.spatial.distance import cdist

    count = len(codebook)
    if count > _MOST_LISTED:  # then every codeword counts as a near neighbor of every other
        pairs = count, count
        return np.broadcast_to(np.arange(count), pairs), np.broadcast_to(0.0, pairs)
    apart = cdist(codebook, codebook, "sqeuclidean")
    return np.argsort(apart), apart


# It is inlined, since a call for each vector would take longer than the search.
@numba.njit(inline="always")  # type: ignore[untyped-decorator]
def closest(
    x: NDArray[Any], n: int, codebook: Floats, table: Neighbors, entries: Any, guess: int
) -> tuple[int, float]:
    """Return the codeword nearest to x[n], and its squared distance. In a tie, the lowest wins.

    The search goes outward from a guess. A codeword that is more than twice as far from the guess
    as the vector is cannot be nearer to the vector.
    """
    order, apart = table
    best, least, reach = guess, np.inf, np.inf
    for place in range(len(order)):  # indexing is quicker here than taking a row
        k = order[guess, place]
        if apart[guess, k] > reach:
            break
        distance = 0.0
        for d in range(len(entries)):
            distance += (x[n, d] - codebook[k, d]) ** 2
        if k == guess:
            reach = 4.000001 * distance
        if distance < least or (distance == least and k < best):
            best, least = k, distance
    return best, least


@compiled
def _assign(
    x: NDArray[Any],
    codebook: Floats,
    table: Neighbors,
    entries: Any,
    labels: Integers,
    squared: Floats,
) -> None:
    """Overwrite each label. Where it is -1, the guess is the label of the vector before."""
    best = 0
    for n in range(len(x)):
        best, squared[n] = closest(
            x, n, codebook, table, entries, best if labels[n] < 0 else labels[n]
        )
        labels[n] = best
