"""From pixels to symbols: color, DCT, mask, zigzag and run lengths."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import LUMA, Floats, Integers, as_color, as_floats
from labkit.image import blocks

Shorts = NDArray[np.int16]

# The example tables of ITU-T T.81, annex K.
_LUMA_MASK = [
    [16, 11, 10, 16, 24, 40, 51, 61],
    [12, 12, 14, 19, 26, 58, 60, 55],
    [14, 13, 16, 24, 40, 57, 69, 56],
    [14, 17, 22, 29, 51, 87, 80, 62],
    [18, 22, 37, 56, 68, 109, 103, 77],
    [24, 35, 55, 64, 81, 104, 113, 92],
    [49, 64, 78, 87, 103, 121, 120, 101],
    [72, 92, 95, 98, 112, 100, 103, 99],
]
_CHROMA_CORNER = [[17, 18, 24, 47], [18, 21, 26, 66], [24, 26, 56, 99], [47, 66, 99, 99]]

ZIGZAG = np.array(
    sorted(range(64), key=lambda n: (d := n // 8 + n % 8, n // 8 if d % 2 else n % 8)), np.intp
)
"""The entries of a flattened block, in the order in which they are sent."""
ZIGZAG.flags.writeable = False


def mask(quality: int = 75, chroma: bool = False) -> Integers:
    """Return the step for each coefficient. Quality 50 gives the standard's example table.

    ``quality`` runs from 1 to 100. ``chroma`` asks for the table of the color differences.

    >>> mask(50)[0, :3], mask(75)[0, :3]
    (array([16, 11, 10]), array([8, 6, 5]))
    """
    if isinstance(quality, bool) or np.ndim(quality) or quality not in range(1, 101):
        raise UserError(f"quality must be a whole number from 1 to 100, not {quality!r}.")
    table = np.pad(_CHROMA_CORNER, (0, 4), constant_values=99) if chroma else np.array(_LUMA_MASK)
    percent = 5000 // int(quality) if quality < 50 else 200 - 2 * int(quality)
    return ((table * percent + 50) // 100).clip(1, 255)


def planes(image: ArrayLike) -> list[Floats]:
    """Return the luma Y, and the color differences Cb and Cr at half the size each way."""
    rgb = as_color(image)
    Y = sum(weight * rgb[..., channel] for channel, weight in enumerate(LUMA))
    differences = ((rgb[..., c] - Y) / (2 - 2 * LUMA[c]) for c in (2, 0))
    quarters = (blocks.split(d, 2) for d in differences)
    halved = (
        128 + (q[..., 0, 0] + q[..., 0, 1] + q[..., 1, 0] + q[..., 1, 1]) / 4 for q in quarters
    )
    return [np.asarray(Y), *halved]


def quantize(plane: ArrayLike, steps: ArrayLike) -> Shorts:
    """Return, for each 8 x 8 block, the DCT of its values minus 128, in units of the steps.

    >>> int(quantize([[200]], mask(50))[0, 0, 0, 0])
    36
    """
    steps = as_floats(steps, "steps")
    if steps.shape not in ((), (8, 8)) or steps.min() <= 0:
        raise UserError("steps must be one positive number, or 8 x 8 of them.")
    X = blocks.dct(blocks.split(as_floats(plane, "plane") - 128, 8))
    X *= (1 + 1e-12) / steps  # a half on paper must not fall just short
    return _shorts(X + np.copysign(0.5, X))  # halves go away from zero


def run_lengths(block: ArrayLike) -> list[tuple[int, int]]:
    """Return a block's other 63 indices as pairs: the zeros skipped, and the value after them.

    (15, 0) stands for 16 zeros, and (0, 0) for all that are left.

    >>> run_lengths(np.diag([9, 3, 0, 0, 0, 0, 0, 0]))
    [(3, 3), (0, 0)]
    """
    indices = as_floats(block, "block")
    if indices.shape != (8, 8) or (indices % 1).any():
        raise UserError("A block is 8 x 8 whole numbers, as quantize(...) makes them.")
    kinds, values = symbols(_shorts(indices.ravel()[None, ZIGZAG]), np.zeros(1, np.intp))
    return [(int(k) >> 4 & 15, int(v)) for k, v in zip(kinds[1:], values[1:], strict=True)]


def _shorts(indices: Floats) -> Shorts:
    if max(indices.max(), -indices.min()) >= 2**15:
        raise UserError("An index does not fit into 16 bits. JPEG is made for levels in 0..255.")
    return indices.astype(np.int16)


@compiled
def symbols(rows: Shorts, components: Integers) -> tuple[Shorts, Shorts]:
    """Return the symbols and values for zigzagged blocks, whose components take turns as given.

    A symbol is 256 times its Huffman table, 16 times its run, and its value's number of digits.
    The tables are: luma DC, luma AC, chroma DC, chroma AC.
    """
    kinds = np.empty(rows.size, np.int16)
    values = np.empty(rows.size, np.int16)
    last, at = np.zeros(3, np.intp), 0
    for b in range(len(rows)):
        component = components[b % len(components)]
        table = 512 * (component > 0)
        step = rows[b, 0] - last[component]
        kinds[at] = table + _digits(step)
        values[at] = step
        at += 1
        last[component], run = rows[b, 0], 0
        for value in rows[b, 1:]:
            if value == 0:
                run += 1
                continue
            while run > 15:
                kinds[at] = table + 256 + 0xF0
                values[at] = 0
                at += 1
                run -= 16
            kinds[at] = table + 256 + 16 * run + _digits(value)
            values[at] = value
            at += 1
            run = 0
        if run:
            kinds[at], values[at], at = table + 256, 0, at + 1
    return kinds[:at], values[:at]


@compiled
def _digits(value: int) -> int:
    """Return how many binary digits a value has, without its sign."""
    return math.frexp(value)[1]
