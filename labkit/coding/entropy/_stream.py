"""Lists of whole numbers as bytes, by Huffman codes that travel with them.

The stream holds the number of lists, then for each: its length, its number of symbols, each
symbol's step from the one before and its word's change in length, and the words. The numbers
of the header are Exp-Golomb codes, with the sign in the lowest bit.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import Integers, Pixels, as_bytes, as_floats
from labkit.coding.entropy._codes import canonical_code, huffman_code

_LARGEST = 2**24  # of a number; a step between two must fit a word of the header
_WIDEST = 56  # bits in a word
_CUT_OFF = "The stream is cut off, or was not made by this coder."


def compress(*lists: ArrayLike) -> bytes:
    """Return lists of whole numbers as bytes, each with a Huffman code of its own.

    >>> len(compress([0] * 700 + [1] * 50 + [-9] * 50))
    121
    """
    pieces = [_header([len(lists)])]
    for values in lists:
        x = as_floats(values).ravel() if np.size(values) else np.zeros(0)
        if (x % 1).any() or np.abs(x).max(initial=0) > _LARGEST:
            raise UserError(f"Only whole numbers within ±{_LARGEST} can be compressed.")
        symbols, counts = np.unique(x, return_counts=True)
        huffman = huffman_code(dict(enumerate(counts))) if len(x) else {}
        lengths = np.array([len(word) for word in huffman.values()], np.intp)
        code = canonical_code(dict(enumerate(lengths.tolist())))
        words = np.array([int(code[n], 2) for n in range(len(code))], np.intp)
        steps = np.diff([symbols, lengths], prepend=0).T.ravel()
        index = np.searchsorted(symbols, x)
        pieces += [_header([len(x), len(symbols), *steps]), (words[index], lengths[index])]
    return pack_bits(*(np.concatenate(part) for part in zip(*pieces, strict=True)))


def decompress(payload: bytes) -> list[Integers]:
    """Return the lists in a stream from ``compress``.

    >>> decompress(compress([5, 5, -1], [7]))
    [array([ 5,  5, -1]), array([7])]
    """
    reader = _Reader(np.unpackbits(np.frombuffer(as_bytes(payload), np.uint8)))
    lists = []
    for _ in range(reader.count()):
        length, distinct = reader.count(), reader.count()
        steps = np.array([reader.number() for _ in range(2 * distinct)], np.intp)
        symbols, lengths = np.cumsum(steps.reshape(-1, 2), axis=0).T
        if not ((lengths > 0) & (lengths <= _WIDEST)).all():
            raise UserError(_CUT_OFF)
        ranks = np.empty(length, np.intp)
        reader.at = _read_words(reader.bits, reader.at, np.bincount(lengths, minlength=1), ranks)
        if reader.at < 0:
            raise UserError(_CUT_OFF)
        lists.append(symbols[np.argsort(lengths, kind="stable")][ranks])
    if len(reader.bits) - reader.at >= 8:
        raise UserError("The stream goes on after its end, or was not made by this coder.")
    return lists


def pack_bits(words: ArrayLike, widths: ArrayLike) -> bytes:
    """Return the low ``widths`` bits of each word, the highest first. Ones fill the last byte.

    >>> pack_bits([0b10, 0b0111], [2, 4]).hex()
    '9f'
    """
    w = np.ravel(np.asarray(words, np.int64))
    n = np.ravel(np.asarray(widths, np.int64))
    if w.shape != n.shape or not 0 <= n.min(initial=0) <= n.max(initial=0) <= _WIDEST:
        raise UserError(f"Each word needs a width, from 0 to {_WIDEST} bits.")
    return _packed(w, n).tobytes()


def _header(numbers: ArrayLike) -> tuple[Integers, Integers]:
    """Return Exp-Golomb words: the number plus 1 in binary, after a zero for each further digit."""
    x = np.asarray(numbers).astype(np.intp)
    words = 2 * np.abs(x) + (x <= 0)
    return words, 2 * np.frexp(words)[1].astype(np.intp) - 1


class _Reader:
    def __init__(self, bits: Pixels) -> None:
        self.bits, self.at = bits, 0

    def number(self) -> int:
        zeros = self.bits[self.at : self.at + _WIDEST // 2].tobytes().find(1)
        start = self.at + zeros
        self.at = self.at + 2 * zeros + 1
        if zeros < 0 or self.at > len(self.bits):
            raise UserError(_CUT_OFF)
        word = int("".join(map(str, self.bits[start : self.at])), 2)
        return -(word // 2) if word % 2 else word // 2

    def count(self) -> int:
        """Read a number of things, each of which takes at least a bit."""
        if not 0 <= (n := self.number()) <= len(self.bits) - self.at:
            raise UserError(_CUT_OFF)
        return n


@compiled
def _packed(words: NDArray[np.int64], widths: NDArray[np.int64]) -> Pixels:
    file = np.empty((widths.sum() + 7) // 8, np.uint8)
    at = 0
    held = 0
    count = 0
    for n in range(len(words)):
        held = held << widths[n] | words[n] & ((1 << widths[n]) - 1)
        count += widths[n]
        while count >= 8:
            count -= 8
            file[at], at = held >> count & 255, at + 1
    if count:
        file[at] = (held << (8 - count) | 255 >> count) & 255
    return file


@compiled
def _read_words(bits: Pixels, at: int, of_length: Integers, ranks: Integers) -> int:
    """Fill in each word's place in a canonical code. Return the next bit's position, or -1."""
    for n in range(len(ranks)):
        offset, shorter, length = 0, 0, 0  # the offset counts from the first word of this length
        while length == 0 or offset >= of_length[length]:
            if at == len(bits) or length + 1 == len(of_length):
                return -1
            offset = 2 * (offset - of_length[length]) + bits[at]
            shorter += of_length[length]
            at, length = at + 1, length + 1
        ranks[n] = shorter + offset
    return at
