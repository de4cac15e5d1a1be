"""The n-th smallest value of every window of gray levels, by the quickest method for its size."""

import functools

import numpy as np
from numpy.typing import NDArray

from labkit._support._loops import compiled, over_rows
from labkit.arrays import Pixels

_LARGEST_SORTED, _LARGEST_BISECTED = 49, 121  # pixels in a window
_RUN = 2**23  # values in windows that are worth a thread's while
_LANES = 1024  # windows that are sorted side by side, within the processor's cache


def select(padded: Pixels, tall: int, wide: int, n: int) -> Pixels:
    """Return the n-th smallest value of each tall x wide window that lies within ``padded``."""
    result = np.empty(np.subtract(padded.shape, (tall - 1, wide - 1)), padded.dtype)

    def some(run: slice) -> None:
        strip = padded[run.start : run.stop + tall - 1]
        if tall * wide <= _LARGEST_SORTED:
            _sorted(strip, tall, wide, n, _network(tall * wide, n), result[run])
        else:
            method = _bisected if tall * wide <= _LARGEST_BISECTED else _sliding
            method(strip, tall, wide, n, result[run])

    over_rows(some, len(result), _RUN // (tall * wide * padded.shape[1]))
    return result


@functools.cache
def _network(count: int, n: int) -> NDArray[np.uintp]:
    """Return those pairs of Batcher's odd-even merge sort on which the n-th place depends."""
    pairs = [
        (a, a + gap)
        for run in (2**k for k in range(count.bit_length()))
        for gap in (run >> k for k in range(run.bit_length()))
        for a in range(gap % run, count - gap)
        if (a - gap % run) // gap % 2 == 0 and a // (2 * run) == (a + gap) // (2 * run)
    ]
    needed, kept = {n - 1}, []
    for pair in reversed(pairs):
        if needed.intersection(pair):
            needed.update(pair)
            kept.append(pair)
    return np.array(kept[::-1], np.uintp).reshape(-1, 2)


@compiled
def _sorted(
    padded: Pixels, tall: int, wide: int, n: int, pairs: NDArray[np.uintp], result: Pixels
) -> None:
    """Put each pair of places in order. With no branch, that runs on many pixels at once."""
    places = np.zeros((tall * wide, _LANES), np.uint8)
    for i in range(len(result)):
        for left in range(0, result.shape[1], _LANES):
            out = result[i, left : left + _LANES]
            for k, l in np.ndindex(tall, wide):
                place = places[k * wide + l]
                values = padded[i + k, left + l :]
                for j in range(len(out)):
                    place[j] = values[j]
            for m in range(len(pairs)):
                low, high = places[pairs[m, 0]], places[pairs[m, 1]]
                for j in range(_LANES):
                    low[j], high[j] = min(low[j], high[j]), max(low[j], high[j])
            for j in range(len(out)):
                out[j] = places[n - 1, j]


@compiled
def _sliding(padded: Pixels, tall: int, wide: int, n: int, result: Pixels) -> None:
    """Keep the window's histogram, and change only the columns that leave and enter (Huang)."""
    for i in range(result.shape[0]):
        counts, level, below = np.zeros(256, np.intp), 0, 0
        for j in range(padded.shape[1]):
            for k in range(i, i + tall):
                counts[padded[k, j]] += 1
                below += padded[k, j] < level
                if j >= wide:
                    counts[padded[k, j - wide]] -= 1
                    below -= padded[k, j - wide] < level
            if j >= wide - 1:
                while below >= n:
                    level -= 1
                    below -= counts[level]
                while below + counts[level] < n:
                    below += counts[level]
                    level += 1
                result[i, j - wide + 1] = level


@compiled
def _bisected(padded: Pixels, tall: int, wide: int, n: int, result: Pixels) -> None:
    """Find the answer bit by bit, by counting the values below a guess.

    That is more work than a histogram, but the processor does it for dozens of pixels at once.
    """
    guess = np.empty(result.shape[1], np.uint8)
    below = np.empty(result.shape[1], np.uint8)
    for i in range(result.shape[0]):
        known = result[i]
        known[:] = 0
        for bit in range(7, -1, -1):
            for j in range(len(guess)):
                guess[j], below[j] = known[j] | 1 << bit, 0
            for k, l in np.ndindex(tall, wide):
                values = padded[i + k, l:]
                for j in range(len(guess)):
                    below[j] += values[j] < guess[j]
            for j in range(len(guess)):
                known[j] |= (below[j] < np.uint8(n)) << bit
