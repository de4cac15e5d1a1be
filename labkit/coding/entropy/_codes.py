"""Entropy, and the codes that come near it."""

from __future__ import annotations

import heapq
from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit.arrays import Integers, as_count, as_pmf

Symbol = TypeVar("Symbol", bound=Hashable)


def entropy(weights: ArrayLike | Mapping[Any, float]) -> float:
    """Return H = -sum of p log2 p, in bits a symbol.

    >>> entropy([2, 1, 1, 0])
    1.5
    """
    p = as_pmf(list(weights.values()) if isinstance(weights, Mapping) else weights, "weights")
    return float(np.sum(p[p > 0] * -np.log2(p[p > 0]))) + 0.0


def huffman_code(weights: Mapping[Symbol, float]) -> dict[Symbol, str]:
    """Return a prefix code of the least mean length. Symbols of zero weight get no word.

    >>> huffman_code({"a": 2, "b": 1, "c": 1})
    {'a': '0', 'b': '10', 'c': '11'}
    """
    words = dict.fromkeys(_occurring(weights), "")
    groups = [(float(weights[symbol]), n, [symbol]) for n, symbol in enumerate(words)]
    heapq.heapify(groups)
    while len(groups) > 1:
        rarest = heapq.heappop(groups), heapq.heappop(groups)
        for bit, (_, _, symbols) in zip("01", rarest, strict=True):
            words.update({symbol: bit + words[symbol] for symbol in symbols})
        (a, n, first), (b, _, second) = rarest
        heapq.heappush(groups, (a + b, n + len(words), first + second))
    return {symbol: word or "0" for symbol, word in words.items()}  # a lone symbol needs a bit too


def canonical_code(lengths: Mapping[Symbol, int]) -> dict[Symbol, str]:
    """Return the prefix code that counts upward through the given lengths, the shortest first.

    A decoder can rebuild it from the lengths alone.

    >>> canonical_code({"a": 2, "b": 1, "c": 2})
    {'b': '0', 'a': '10', 'c': '11'}
    """
    code, word, width = {}, 0, 0
    for symbol in sorted(lengths, key=lambda symbol: lengths[symbol]):
        length = as_count(lengths[symbol], "a word's length")
        if (word := word << (length - width)) >> length:
            raise UserError("No prefix code has these lengths: the sum of 2^-length exceeds 1.")
        code[symbol] = f"{word:0{length}b}"
        word += 1
        width = length
    return code


def encode(symbols: Iterable[Symbol], code: Mapping[Symbol, str]) -> str:
    """Return the symbols' words, one after the other. A picture is read row by row.

    >>> encode("abca", {"a": "0", "b": "10", "c": "11"})
    '010110'
    """
    try:
        in_order = symbols.ravel().tolist() if isinstance(symbols, np.ndarray) else symbols
        return "".join(code[symbol] for symbol in in_order)
    except (KeyError, TypeError) as missing:
        raise UserError(f"The code has no word for the symbol {missing}.") from None


def decode(bits: Iterable[str | int], code: Mapping[Symbol, str]) -> list[Symbol]:
    """Return the symbols in a string or a list of bits.

    >>> decode("010110", {"a": "0", "b": "10", "c": "11"})
    ['a', 'b', 'c', 'a']
    """
    for first, second in pairwise(sorted(code.values())):
        if second.startswith(first):
            raise UserError(f'The code is not prefix-free: "{first}" begins "{second}".')
    meanings = {word: s for s, word in code.items()}
    longest = max(map(len, code.values()), default=0)
    symbols, word = [], ""
    for bit in bits:
        if (word := word + str(bit)) in meanings:
            symbols.append(meanings[word])
            word = ""
        elif len(word) >= longest:
            raise UserError(f'The bits are damaged: "{word}" is no word of this code.')
    if word:
        raise UserError(f'The bits are cut off: they end within a word, after "{word}".')
    return symbols


def runs(values: ArrayLike) -> tuple[NDArray[Any], Integers]:
    """Return the value and the length of each run of equal values, reading row by row.

    >>> [part.tolist() for part in runs([7, 7, 7, 0, 7])]
    [[7, 0, 7], [3, 1, 1]]
    """
    x = np.ravel(values)
    starts = np.flatnonzero(np.concatenate([[True], x[1:] != x[:-1]])[: len(x)])
    return x[starts], np.diff(starts, append=len(x))


def from_runs(values: ArrayLike, lengths: ArrayLike) -> NDArray[Any]:
    """Undo ``runs``."""
    return np.repeat(values, np.asarray(lengths))


def _occurring(weights: Mapping[Symbol, float]) -> list[Symbol]:
    if not isinstance(weights, Mapping):
        raise UserError(
            "weights must map each symbol to its count, as dict(enumerate(counts)) does."
        )
    p = as_pmf(list(weights.values()), "weights")
    return [symbol for symbol, share in zip(weights, p, strict=True) if share]
