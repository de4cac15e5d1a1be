"""Halftoning with an index matrix."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Floats, Integers, Pixels, as_floats, as_gray, round_half_away


def absorptance(image: ArrayLike) -> Floats:
    """Return the share of the light that each pixel is to absorb: 0 for white, and 1 for black.

    >>> absorptance([[255, 51, 0]])
    array([[0. , 0.8, 1. ]])
    """
    return 1 - as_gray(image) / 255


def thresholds(index: ArrayLike) -> Floats:
    """Return t = (i - 1/2) / MN: the absorptance at which each pixel of a cell turns black.

    >>> thresholds([[3, 2], [1, 4]])
    array([[0.625, 0.375],
           [0.125, 0.875]])
    """
    i = as_index(index)
    return (i - 0.5) / i.size


def dot_profile(index: ArrayLike) -> Integers:
    """Return the MN + 1 patterns of a cell. Pattern l has 1 where the first l dots lie.

    >>> dot_profile([[2, 1]]).tolist()
    [[[0, 0]], [[0, 1]], [[1, 1]]]
    """
    i = as_index(index)
    return (i <= np.arange(i.size + 1)[:, None, None]).astype(np.intp)


def screen(image: ArrayLike, index: ArrayLike) -> Pixels:
    """Return the halftone that is black where the absorptance reaches the tiled thresholds.

    >>> screen(np.full((2, 4), 191), [[3, 2], [1, 4]])
    array([[255, 255, 255, 255],
           [  0, 255,   0, 255]], dtype=uint8)
    """
    A, t = as_gray(image), thresholds(index)
    lightest_black = np.floor(255 * (1 - t)).astype(np.uint8)  # f >= t, on the scale of A
    rows = np.arange(A.shape[0]) % t.shape[0]
    columns = np.arange(A.shape[1]) % t.shape[1]
    return np.uint8(255) * (lightest_black[:, columns][rows] < A)


def pattern_print(image: ArrayLike, index: ArrayLike) -> Pixels:
    """Replace each pixel by the pattern of the nearest tone. The picture grows by M x N.

    >>> pattern_print([[255, 128]], [[3, 2], [1, 4]])
    array([[255, 255, 255,   0],
           [255, 255,   0, 255]], dtype=uint8)
    """
    i = as_index(index)
    dots = round_half_away(i.size * absorptance(image))
    is_white = i[None, :, None, :] > dots[:, None, :, None]
    return np.uint8(255) * is_white.reshape(np.multiply(dots.shape, i.shape))


def as_index(index: ArrayLike) -> Integers:
    """Return an index matrix, which holds each of 1..MN once."""
    i = np.atleast_2d(as_floats(index, "index"))
    if i.ndim != 2:
        raise UserError(f"index has shape {i.shape}, but must be a matrix.")
    if len(missing := np.setdiff1d(np.arange(1, i.size + 1), i)):
        from_zero = np.array_equal(np.sort(i, axis=None), np.arange(i.size))
        cause = "it counts from 0. Add 1" if from_zero else f"{missing[0]} is missing"
        raise UserError(f"index must be a permutation of 1..{i.size}, but {cause}.")
    return i.astype(np.intp)
