"""Index matrices: the orders in which a cell's pixels can turn black."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Integers, as_count, as_positive
from labkit.image.halftone._screens import as_index

CLUSTERED = np.array(
    [
        [63, 58, 49, 37, 38, 50, 59, 64],
        [57, 48, 36, 22, 23, 39, 51, 60],
        [47, 35, 21, 11, 12, 24, 40, 52],
        [34, 20, 10, 4, 1, 5, 13, 25],
        [33, 19, 9, 3, 2, 6, 14, 26],
        [46, 32, 18, 8, 7, 15, 27, 41],
        [56, 45, 31, 17, 16, 28, 42, 53],
        [62, 55, 44, 30, 29, 43, 54, 61],
    ]
)
"""One round dot that grows from the middle of its cell."""
CLUSTERED.flags.writeable = False


def macroscreen(index: ArrayLike) -> Integers:
    """Return four copies of a cell that take turns to grow: the same dots, and 4 times the tones.

    >>> macroscreen([[1]])
    array([[3, 2],
           [1, 4]])
    """
    i = 4 * (as_index(index) - 1)
    return np.block([[i + 3, i + 2], [i + 1, i + 4]])


def bayer(size: int) -> Integers:
    """Return Bayer's dispersed-dot matrix, whose side is a power of two.

    >>> bayer(4)[0]
    array([11,  7, 10,  6])
    """
    size = as_count(size, "size")
    if size & (size - 1):
        raise UserError(f"size must be a power of two, such as 4 or 8, not {size}.")
    return np.array([[1]]) if size == 1 else macroscreen(bayer(size // 2))


def angled(across: int, down: int) -> Integers:
    """Return a clustered screen whose next dot lies so many pixels across and down.

    The dots form a square lattice at the angle arctan(down / across), with across^2 + down^2
    pixels to each (Holladay, 1980). The result is the smallest square that tiles it.

    >>> angled(4, 4).shape, angled(4, 1).shape
    ((8, 8), (17, 17))
    """
    a = as_count(across, "across")
    b = as_count(down, "down", least=0)
    area = a * a + b * b
    m, n = np.indices((area // math.gcd(a, b),) * 2)
    u, v = (a * n + b * m) % area, (a * m - b * n) % area  # the place within a dot's own cell
    # A dot's center lies between four pixels. Ties go by place, so that all dots grow alike.
    turns = 2 * np.pi * np.array([u + (a + b) / 2, v + (a - b) / 2]) / area
    height = np.sum(np.cos(turns) - 0.05 * np.cos(2 * turns), axis=0)  # the second term rounds it
    order = np.lexsort((v.ravel(), u.ravel(), -height.round(12).ravel()))  # u and v break ties
    return np.argsort(order).reshape(height.shape) + 1


def void_and_cluster(size: int = 32, sigma: float = 1.5, seed: int = 0) -> Integers:
    """Return a blue-noise matrix: each new dot goes into the largest void (Ulichney, 1993).

    Crowding is measured by a Gaussian blur of ``sigma`` pixels that wraps around the cell. The cell
    is ``size`` x ``size``, and ``seed`` chooses its first dots.
    """
    size = as_count(size, "size", least=2)
    dots, crowding = _relaxed(size, bump := _bump(size, sigma), seed)
    index = np.zeros((size, size), np.intp)
    fewer, thinning = dots.copy(), crowding.copy()
    for rank in range(dots.sum(), 0, -1):  # the first dots: take the most crowded away
        index[_toggle(fewer, thinning, bump, remove=True)] = rank
    for rank in range(dots.sum() + 1, size * size + 1):  # the rest: fill the emptiest place
        index[_toggle(dots, crowding, bump, remove=False)] = rank
    return index


def _bump(size: int, sigma: float) -> Integers:
    """Return one dot's share of the crowding, in whole numbers, which keep ties exact."""
    sigma = as_positive(sigma, "sigma")
    d = np.minimum(np.arange(size), size - np.arange(size))
    return np.rint(2**36 * np.exp(-(d[:, None] ** 2 + d**2) / (2 * sigma**2))).astype(np.intp)


def _relaxed(size: int, bump: Integers, seed: int) -> tuple[Integers, Integers]:
    """Scatter dots on a tenth of the cell, and move the most crowded until it would come back."""
    dots, crowding = np.zeros((2, size, size), np.intp)
    for flat in np.random.default_rng(seed).permutation(size * size)[: 1 + size * size // 10]:
        dots.flat[flat] = 1
        crowding += np.roll(bump, divmod(flat, size), (0, 1))
    for _ in range(dots.size):
        if _toggle(dots, crowding, bump, remove=True) == _toggle(dots, crowding, bump, False):
            break
    return dots, crowding


def _toggle(dots: Integers, crowding: Integers, bump: Integers, remove: bool) -> tuple[int, int]:
    """Remove the most crowded dot or fill the largest void, and return its place."""
    merit = np.where(dots == remove, crowding if remove else -crowding, np.iinfo(np.intp).min)
    place = divmod(int(np.argmax(merit)), len(dots))
    dots[place] = not remove
    crowding += (-1 if remove else 1) * np.roll(bump, place, (0, 1))
    return place
