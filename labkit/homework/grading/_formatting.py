"""Values in few words, for the message of a failed check."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from labkit.homework.grading._compare import numbers

NO_RETURN = "Your function returns None. Is its return statement missing?"

_MOST_ENTRIES = 36
_MOST_CHARACTERS = 120
_DUST = 1e-13  # of the largest entry: what rounding leaves of a zero


class Text(str):
    """Text that stands for a value, and so is shown with no quotes."""

    __repr__ = str.__str__


def wrong_shape(got: tuple[int, ...], needed: tuple[int, ...], what: str = "result") -> str:
    """Return the sentence for a result of the wrong shape. ``what`` is the word for the result."""
    return f"Your {what} has the wrong shape: {got}, where {needed} is needed."


def points(count: float) -> str:
    return "1 point" if count == 1 else f"{count:g} points"


def first_index(mask: Any) -> tuple[int, ...]:
    """Return the index of a mask's first True."""
    return tuple(int(n) for n in np.argwhere(mask)[0])


def brief(value: Any) -> str:
    """Return a small array in full, and the start of a large one.

    >>> brief(np.array([[1.0, 0.5]])), brief(np.bincount([3, 3, 200], minlength=256))
    ('[[1, 0.5]]', '256 entries, all 0 but {3: 2, 200: 1}')
    """
    x = None if isinstance(value, dict | bool) else numbers(value)
    if x is None:
        text = " ".join(repr(value).split())
        return text if len(text) <= _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 3] + "..."
    if x.ndim == 0:
        return f"{float(x):z.6g}"

    largest = np.abs(x[np.isfinite(x)]).max(initial=0)
    x = np.where(np.abs(x) < _DUST * largest, 0, x)
    if x.size <= _MOST_ENTRIES:
        return f"[{', '.join(map(brief, x))}]"
    if x.ndim > 1:
        shape = " x ".join(map(str, x.shape))
        return f"[{brief(x[0])[:_MOST_CHARACTERS]}, ...] ({shape} entries)"
    used = np.flatnonzero(x)
    if 0 < len(used) <= 10:
        entries = ", ".join(f"{n}: {brief(x[n])}" for n in used)
        return f"{len(x)} entries, all 0 but {{{entries}}}"
    return f"{brief(x[:6]).removesuffix(']')}, ...] ({len(x)} entries)"


def pasted(name: str, arguments: Sequence[Any]) -> str:
    """Return a call that can be pasted into a cell, and has exactly these arguments.

    >>> pasted("f", [np.array([1, 0, 2]) / 3, np.full((9, 9), 7, np.uint8), "edge"])
    "f(np.array([1, 0, 2]) / 3, np.full((9, 9), 7, np.uint8), 'edge')"
    """
    return f"{name}({', '.join(map(_literal, arguments))})"


def name_of(function: Any, default: str) -> str:
    """Return the name by which a function can be called, or a default for one that has none."""
    name = str(getattr(function, "__name__", ""))
    return name if name.isidentifier() else default


def _literal(value: Any) -> str:
    """Return the shortest expression that gives exactly this value."""
    if isinstance(value, np.random.Generator):
        seed: Any = value.bit_generator.seed_seq
        return f"np.random.default_rng({seed.entropy})"
    if not isinstance(value, np.ndarray):
        return repr(value.item() if isinstance(value, np.generic) else value)

    forms = list(_forms(value))
    if value.dtype.kind == "f" and np.isfinite(value).all():
        some = np.unique(value).tolist()[:40]
        denominators = [Fraction(each).limit_denominator(10**6).denominator for each in some]
        common = min(math.lcm(*denominators), 10**9)
        numerators = np.round(value * common).astype(int)
        if common > 1 and (numerators / common == value).all():
            forms += [f"{form} / {common}" for form in _forms(numerators)]
    return min(forms, key=len)


def _forms(x: Any) -> Iterator[str]:
    """Yield expressions for an array: its entries, its runs, or the values that it counts."""
    dtype = ", np.uint8" if x.dtype == np.uint8 else ""
    yield f"np.array({x.tolist()}{dtype})"
    if x.size <= _MOST_ENTRIES // 2:
        return

    flat = x.ravel()
    starts = np.flatnonzero(np.r_[True, flat[1:] != flat[:-1]])
    lengths = np.diff(starts, append=x.size)
    runs = f"np.repeat(np.array({flat[starts].tolist()}{dtype}), {lengths.tolist()})"
    yield f"{runs}.reshape{x.shape}" if x.ndim > 1 else runs
    if len(starts) == 1:
        yield f"np.full({x.shape}, {flat[0].item()}{dtype})"
    if x.ndim == 1 and x.dtype == np.intp and x.min() >= 0 and x.sum() < len(x):
        counted = np.repeat(np.arange(len(x)), x)
        yield f"np.bincount({counted.tolist()}, minlength={len(x)})"
