"""Coding a gray picture in square blocks. Taught in lecture 19.

A picture whose size is no multiple of the block has its edge extended, and is decoded at its own
size. Arrays of blocks have the shape (rows of blocks, columns of blocks, size, size).
"""

from __future__ import annotations

import struct
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit.arrays import (
    Floats,
    Pixels,
    as_bytes,
    as_count,
    as_floats,
    as_gray,
    as_signal,
    to_uint8,
)
from labkit.coding import entropy, vq

__all__ = [
    "dct",
    "dct_matrix",
    "decode",
    "encode_truncated",
    "encode_vq",
    "idct",
    "join",
    "split",
    "truncate",
]

_HEADER = struct.Struct(">3sIIBH")  # the method, rows, columns, the block's side, codewords
_LARGEST_BLOCK = 16
_TRAINING = 20_000  # the most blocks that a codebook is designed on


def split(image: ArrayLike, size: int) -> NDArray[Any]:
    """Cut a picture into blocks.

    >>> split([[1, 2, 3]], 2)[0, 1]
    array([[3, 3],
           [3, 3]])
    """
    A = np.atleast_2d(as_signal(image))
    size = as_count(size, "size")
    padded = np.pad(A, [(0, -side % size) for side in A.shape], "edge")
    return padded.reshape(len(padded) // size, size, -1, size).swapaxes(1, 2)


def join(blocks: ArrayLike, shape: tuple[int, int]) -> NDArray[Any]:
    """Undo ``split``, for a picture of the given shape."""
    b = np.asarray(blocks)
    if b.ndim != 4 or b.shape[:2] != tuple(-(-side // b.shape[2]) for side in shape):
        raise UserError(f"Blocks of shape {b.shape} do not make a picture of shape {shape}.")
    return b.swapaxes(1, 2).reshape(len(b) * b.shape[2], -1)[: shape[0], : shape[1]]


def truncate(blocks: ArrayLike) -> tuple[NDArray[np.bool_], Floats, Floats]:
    """Return which pixels lie above their block's mean, and the low and the high level.

    The two levels keep each block's mean and variance.

    >>> truncate([[0, 0], [0, 8]])[1:]
    (np.float64(0.0), np.float64(8.0))
    """
    x = _square(blocks)
    mean = x.mean(axis=(-2, -1))
    variance = x.var(axis=(-2, -1))
    mask = x > mean[..., None, None]
    above = mask.sum(axis=(-2, -1))
    below = (~mask).sum(axis=(-2, -1))
    low = mean - np.sqrt(variance * above / np.maximum(below, 1))
    return mask, low, mean + np.sqrt(variance * below / np.maximum(above, 1))


def encode_truncated(image: ArrayLike, size: int = 4) -> bytes:
    """Return a block truncation code: two levels of 8 bits for each block, and a bit a pixel.

    A block is ``size`` x ``size`` pixels.
    """
    A = as_gray(image)
    header = _header(b"BTC", A, size, 0)
    mask, *levels = truncate(split(A, size))
    return header + to_uint8(levels).tobytes() + np.packbits(mask).tobytes()


def encode_vq(image: ArrayLike, size: int = 4, count: int = 64, seed: int = 0) -> bytes:
    """Return a codebook of blocks, designed by LBG, and the Huffman-coded index of each block.

    The codebook has up to ``count`` blocks of ``size`` x ``size`` pixels. ``seed`` chooses its
    start.
    """
    A = as_gray(image)
    if as_count(count) > 4096:
        raise UserError(f"count must be at most 4096, not {count}.")
    vectors = split(A, _side(size)).reshape(-1, int(size) ** 2)
    sample = vectors[:: -(-len(vectors) // _TRAINING)]
    codebook = to_uint8(vq.lbg(sample, vq.random_start(sample, count, seed), None, 2e-3).codebook)
    indices = entropy.compress(vq.nearest(vectors, codebook))
    return _header(b"BVQ", A, size, len(codebook)) + codebook.tobytes() + indices


def decode(payload: bytes) -> Pixels:
    """Return the picture in a stream from ``encode_truncated`` or ``encode_vq``.

    >>> decode(encode_truncated([[0, 0, 9]], 2)).tolist()
    [[0, 0, 9]]
    """
    if (payload := as_bytes(payload))[:3] not in (b"BTC", b"BVQ"):
        raise UserError("This stream was not made by encode_truncated or encode_vq.")
    method, *shape, size, count = _HEADER.unpack(_part(payload, 0, _HEADER.size).tobytes())
    if not min(*shape, size) or size > _LARGEST_BLOCK:
        raise UserError("The stream is damaged: it holds a size of zero, or too large a block.")
    layout = (-(-shape[0] // size), -(-shape[1] // size), size, size)
    total, at = layout[0] * layout[1], _HEADER.size
    if method == b"BTC":
        low, high = _part(payload, at, 2 * total).reshape(2, *layout[:2], 1, 1)
        bits = np.unpackbits(_part(payload, at + 2 * total, -(-total * size**2 // 8)))
        if len(payload) > at + 2 * total + len(bits) // 8:
            raise UserError("The stream is damaged: it goes on after its last block.")
        blocks = np.where(bits[: total * size**2].reshape(layout), high, low)
    else:
        codebook = _part(payload, at, count * size**2).reshape(count, size, size)
        indices = np.concatenate([[], *entropy.decompress(payload[at + codebook.size :])])
        if len(indices) != total or not 0 <= indices.min() <= indices.max() < count:
            raise UserError("The stream is damaged: its indices do not fit its codebook.")
        blocks = codebook[indices.astype(np.intp)].reshape(layout)
    return join(blocks, (shape[0], shape[1])).copy()


def dct_matrix(size: int = 8) -> Floats:
    """Return the orthonormal matrix whose row k is a cosine of k half periods.

    It has ``size`` rows and columns.

    >>> dct_matrix(2).round(3)
    array([[ 0.707,  0.707],
           [ 0.707, -0.707]])
    """
    k, n = np.indices((size := as_count(size, "size"), size))
    return np.sqrt((2 - (k == 0)) / size) * np.cos(np.pi * (2 * n + 1) * k / (2 * size))


def dct(blocks: ArrayLike) -> Floats:
    """Return C x C^T for each block x, with C the ``dct_matrix``."""
    from scipy.fft import dctn

    return dctn(_square(blocks), axes=(-2, -1), norm="ortho")


def idct(coefficients: ArrayLike) -> Floats:
    """Undo ``dct``."""
    from scipy.fft import idctn

    return idctn(_square(coefficients), axes=(-2, -1), norm="ortho")


def _square(blocks: ArrayLike) -> Floats:
    x = as_floats(blocks, "blocks")
    if x.ndim < 2 or x.shape[-1] != x.shape[-2]:
        raise UserError(
            f"Blocks are square, but these have shape {x.shape}. split(...) makes them."
        )
    return x


def _side(size: int) -> int:
    if as_count(size, "size") > _LARGEST_BLOCK:
        raise UserError(f"size must be at most {_LARGEST_BLOCK}, not {size}.")
    return int(size)


def _header(method: bytes, A: Pixels, size: int, count: int) -> bytes:
    return _HEADER.pack(method, *A.shape, _side(size), count)


def _part(payload: bytes, start: int, length: int) -> Pixels:
    if len(payload) < start + length:
        raise UserError(f"The stream is cut off: it has {len(payload)} bytes, and needs more.")
    return np.frombuffer(payload, np.uint8, length, start)
