"""From symbols to a JFIF file (ITU-T T.81, annex B), with Huffman codes fitted to the picture."""

from __future__ import annotations

import io
import struct

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit._support._loops import over_rows
from labkit.arrays import Integers, Pixels, as_color, as_gray
from labkit.coding import entropy
from labkit.image.jpeg._steps import ZIGZAG, Shorts, mask, planes, quantize, symbols

_LONGEST_WORD = 16
_LARGEST_SIDE = 65_500  # the format holds 65,535, but common decoders stop here
_STRIP = 2**17  # pixels at a time, which bounds the memory


def encode(image: ArrayLike, quality: int = 75) -> bytes:
    """Return a baseline JPEG file: gray, or color with the chroma halved each way (4:2:0).

    ``quality`` runs from 1 to 100, and scales the steps of ``mask``.

    >>> encode([[0, 255]])[6:10]
    b'JFIF'
    """
    is_gray = np.ndim(image) < 3
    pixels = as_gray(image) if is_gray else as_color(image)
    masks = [mask(quality)] if is_gray else [mask(quality), mask(quality, chroma=True)]
    if max(pixels.shape) > _LARGEST_SIDE:
        raise UserError(f"A JPEG's side is at most {_LARGEST_SIDE}, but this is {pixels.shape}.")
    height = 16 * max(1, _STRIP // 16 // pixels.shape[1])
    rows = over_rows(lambda run: _in_order(pixels[run], masks), len(pixels), height)
    components = np.array([0] if is_gray else [0, 0, 0, 0, 1, 2])
    kinds, values = symbols(np.concatenate(rows), components)
    counts = np.bincount(kinds, minlength=512 * len(masks)).reshape(-1, 256)
    codes = [_limited_code(of_table) for of_table in counts]
    return _headers(pixels.shape[:2], masks, codes) + _scan(kinds, values, codes) + b"\xff\xd9"


def decode(payload: bytes) -> Pixels:
    """Return the picture in a JPEG file, as Pillow decodes it."""
    from PIL import Image

    try:
        with Image.open(io.BytesIO(payload), formats=["JPEG"]) as file:
            return np.array(file if file.mode == "L" else file.convert("RGB"))
    except (OSError, TypeError, Image.DecompressionBombError):
        raise UserError("These bytes are not a JPEG file, or it is cut off or damaged.") from None


def _in_order(strip: Pixels, masks: list[Integers]) -> Shorts:
    """Return zigzagged blocks as the file has them. In color, 4 of Y are followed by Cb and Cr."""
    if strip.ndim == 2:
        return quantize(strip, masks[0]).reshape(-1, 64)[:, ZIGZAG]
    whole = np.pad(strip, [(0, -len(strip) % 16), (0, -strip.shape[1] % 16), (0, 0)], "edge")
    Y, Cb, Cr = (quantize(p, masks[n > 0]) for n, p in enumerate(planes(whole)))
    # A block wholly outside the picture costs least as a flat copy of its neighbor's mean.
    for view, side in ((Y, strip.shape[0]), (Y.swapaxes(0, 1), strip.shape[1])):
        if len(view) > -(-side // 8):
            view[-1], view[-1, :, 0, 0] = 0, view[-2, :, 0, 0]
    units = [Y[::2, ::2], Y[::2, 1::2], Y[1::2, ::2], Y[1::2, 1::2], Cb, Cr]
    return np.stack(units, axis=2).reshape(-1, 64)[:, ZIGZAG]


def _limited_code(counts: Integers) -> dict[int, str]:
    """Return a canonical Huffman code with no word over 16 bits, and none that is all ones."""
    floor = 1
    while True:
        weights = {symbol: max(n, floor) for symbol, n in enumerate(counts.tolist()) if n}
        code = entropy.huffman_code({**weights, 256: 0.5})  # the rarest takes the all-ones word
        if max(map(len, code.values())) <= _LONGEST_WORD:
            code = entropy.canonical_code({symbol: len(word) for symbol, word in code.items()})
            return {symbol: word for symbol, word in code.items() if symbol != 256}
        floor *= 2


def _scan(kinds: Shorts, values: Shorts, codes: list[dict[int, str]]) -> bytes:
    """Return each symbol's word and its value's digits. A negative value has 1 taken off."""
    words, widths = np.zeros((2, 256 * len(codes)), np.int64)
    for table, code in enumerate(codes):
        for symbol, word in code.items():
            digits = symbol & 15
            words[256 * table + symbol] = int(word, 2) << digits
            widths[256 * table + symbol] = len(word) + digits
    tails = (values - (values < 0)) & ((np.int16(1) << (kinds & 15)) - 1)
    # In a file, 0xFF starts a marker, unless a zero follows.
    return entropy.pack_bits(words[kinds] | tails, widths[kinds]).replace(b"\xff", b"\xff\0")


def _headers(shape: tuple[int, ...], masks: list[Integers], codes: list[dict[int, str]]) -> bytes:
    def segment(marker: int, *parts: bytes) -> bytes:
        content = b"".join(parts)
        return struct.pack(">BBH", 0xFF, marker, len(content) + 2) + content

    def huffman(table: int, code: dict[int, str]) -> bytes:
        of_length = np.bincount([len(word) for word in code.values()], minlength=17)[1:]
        return bytes([16 * (table % 2) + table // 2, *of_length, *code])

    # Each component's number, its blocks across and down in a unit, and its set of tables.
    parts = [(1, 0x11, 0)] if len(masks) == 1 else [(1, 0x22, 0), (2, 0x11, 1), (3, 0x11, 1)]
    selectors = (bytes([number, 0x11 * tables]) for number, _, tables in parts)
    return b"".join(
        [
            b"\xff\xd8",
            segment(0xE0, b"JFIF\0", struct.pack(">BBBHHBB", 1, 1, 0, 1, 1, 0, 0)),
            segment(0xDB, *(bytes([n, *steps.ravel()[ZIGZAG]]) for n, steps in enumerate(masks))),
            segment(0xC0, struct.pack(">BHHB", 8, *shape, len(parts)), *map(bytes, parts)),
            segment(0xC4, *(huffman(table, code) for table, code in enumerate(codes))),
            segment(0xDA, bytes([len(parts)]), *selectors, bytes([0, 63, 0])),
        ]
    )
