"""The colors of a picture, and how much each matters."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit.arrays import Floats, Pixels, as_color, as_count

_BLOCK = 8
_QUIET = 4  # an activity so low that it hides nothing; it keeps a flat block's weight finite


def color_counts(image: ArrayLike, bits: int = 8, masked: bool = False) -> tuple[Floats, Floats]:
    """Return a picture's distinct colors, and the number of pixels that have each.

    With fewer than 8 ``bits``, colors that share that many leading bits in each channel are merged
    into their mean. With ``masked``, each count is divided by the color's least ``activity`` + 4.

    >>> colors, counts = color_counts([[[9, 0, 0], [9, 0, 0], [12, 0, 3]]], bits=5)
    >>> colors.tolist(), counts.tolist()
    ([[10.0, 0.0, 1.0]], [3.0])
    """
    rgb = as_color(image)
    if as_count(bits, "bits") > 8:
        raise UserError(f"bits must be from 1 to 8, not {bits}.")
    codes = _packed(rgb, 8)
    distinct, counts = np.unique(codes, return_counts=True)
    colors = (distinct[:, None] >> np.array([16, 8, 0], np.uint32)) & 255
    weights = counts.astype(np.float64)
    if masked:
        least = np.full(len(distinct), np.inf)
        busy = activity(rgb)
        for row, of_row in enumerate(codes):
            np.minimum.at(least, np.searchsorted(distinct, of_row), busy[row])
        weights /= least + _QUIET
    return merged(colors.astype(np.float64), weights, int(bits))


def merged(colors: Floats, weights: Floats, bits: int) -> tuple[Floats, Floats]:
    """Prequantize a histogram to cells of ``bits`` bits a channel."""
    if bits == 8:
        return colors, weights
    cells = _packed(colors.astype(np.uint8), bits)
    mass = np.bincount(cells, weights).astype(np.float64, copy=False)
    used = np.flatnonzero(mass)
    sums = [np.bincount(cells, weights * channel)[used] for channel in colors.T]
    return np.stack(sums, axis=1) / mass[used, None], mass[used]


def activity(image: ArrayLike) -> Floats:
    """Return, at each pixel, the mean distance of its 8 x 8 block's colors from their mean.

    >>> activity([[[0, 0, 0], [0, 6, 8]]])
    array([[5., 5.]])
    """
    rgb = as_color(image)
    starts = np.arange(0, rgb.shape[1], _BLOCK)
    widths = np.diff(starts, append=rgb.shape[1])

    def block_means(strip: Floats) -> Floats:
        means = np.add.reduceat(strip.mean(axis=0), starts) / widths[:, None]
        return np.repeat(means, widths, axis=0)

    result = np.empty(rgb.shape[:2])
    for top in range(0, len(rgb), _BLOCK):
        strip = rgb[top : top + _BLOCK].astype(np.float64)
        distances = np.linalg.norm(strip - block_means(strip), axis=2, keepdims=True)
        result[top : top + _BLOCK] = block_means(distances)[:, 0]
    return result


def _packed(rgb: Pixels, bits: int) -> NDArray[np.uint32]:
    """Return one number for each color, made of the leading bits of its channels."""
    codes = np.zeros(rgb.shape[:-1], np.uint32)
    for channel in range(3):
        codes <<= bits
        codes |= rgb[..., channel] >> (8 - bits)
    return codes
