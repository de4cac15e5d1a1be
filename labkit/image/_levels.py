"""Counting and replacing gray levels, quickly.

np.bincount and indexing first widen every pixel to eight bytes, which takes most of their time.
These loops do not. On a large 8-bit picture they also take two pixels at a time, as one 16-bit
number, which halves the work.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from labkit._support._loops import compiled, over_rows
from labkit.arrays import Integers, Pixels

_WORTH_PAIRING = 500_000  # pixels; with fewer, the tables of 65,536 pairs cost more than they save
_RUN = 3_100_000  # pairs that are worth a thread and a table of their own
_EVERY_PAIR = np.arange(2**16, dtype=np.uint16).view(np.uint8)


def tally(pixels: NDArray[Any], levels: int) -> Integers:
    """Return how often each level occurs. All pixels must be below ``levels``."""
    pairs, rest = _paired(pixels.ravel(), levels)
    h = np.zeros(levels, np.intp)
    _count(rest, h)

    def some(run: slice) -> Integers:
        both = np.zeros((256, 256), np.uint32)
        _count(pairs[run], both.ravel())
        return np.add(both.sum(0, np.uint32), both.sum(1, np.uint32), dtype=np.intp)

    return sum(over_rows(some, len(pairs), _RUN), h)


def take(table: Pixels, pixels: NDArray[Any]) -> Pixels:
    """Return ``table[pixels]``. All pixels must be below the table's length."""
    pairs, rest = _paired(pixels.ravel(), len(table))
    result = np.empty(pixels.size, np.uint8)
    _replace(table, rest, result[pairs.nbytes :])
    if len(pairs):
        twice = table.take(_EVERY_PAIR).view(np.uint16)
        out = result[: pairs.nbytes].view(np.uint16)
        over_rows(lambda run: _replace(twice, pairs[run], out[run]), len(pairs), _RUN)
    return result.reshape(pixels.shape)


def _paired(flat: NDArray[Any], levels: int) -> tuple[NDArray[np.uint16], NDArray[Any]]:
    """Return the leading pixels as pairs if that pays, and the rest as they are."""
    pays = levels == 256 and len(flat) >= _WORTH_PAIRING and flat.ctypes.data % 2 == 0
    end = len(flat) // 2 * 2 if pays else 0
    return flat[:end].view(np.uint16), flat[end:]


@compiled
def _count(pixels: NDArray[Any], h: NDArray[Any]) -> None:
    for level in pixels:
        h[level] += 1


@compiled
def _replace(table: NDArray[Any], pixels: NDArray[Any], result: NDArray[Any]) -> None:
    for i in range(len(pixels)):
        result[i] = table[pixels[i]]
