"""Values in few words, for the message of a failed check."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from labkit.homework._compare import numbers

NO_RETURN = "Your function returns None. Is its return statement missing?"

_MOST_ENTRIES = 36
_DUST = 1e-13  # of the largest entry: what rounding leaves of a zero


def wrong_shape(got: tuple[int, ...], needed: tuple[int, ...], what: str = "result") -> str:
    return f"Your {what} has the wrong shape: {got}, where {needed} is needed."


def points(n: float) -> str:
    return f"{n:g} point{'s' * (n != 1)}"


def brief(value: Any) -> str:
    """Return a small array in full, and the start of a large one.

    >>> brief(np.array([[1.0, 0.5]])), brief(np.bincount([3, 3, 200], minlength=256))
    ('[[1, 0.5]]', '256 entries, all 0 but {3: 2, 200: 1}')
    """
    x = None if isinstance(value, dict | bool) else numbers(value)
    if x is None:
        text = " ".join(repr(value).split())
        return text if len(text) <= 120 else text[:117] + "..."
    if x.ndim == 0:
        return f"{float(x):z.6g}"
    x = np.where(np.abs(x) < _DUST * np.abs(x[np.isfinite(x)]).max(initial=0), 0, x)
    if x.size <= _MOST_ENTRIES:
        return f"[{', '.join(map(brief, x))}]"
    if x.ndim > 1:
        return f"[{brief(x[0])[:120]}, ...] ({' x '.join(map(str, x.shape))} entries)"
    if 0 < len(used := np.flatnonzero(x)) <= 10:
        return f"{len(x)} entries, all 0 but {{{', '.join(f'{n}: {brief(x[n])}' for n in used)}}}"
    return f"{brief(x[:6])[:-1]}, ...] ({len(x)} entries)"


def pasted(function: Any, default: str, arguments: Sequence[Any]) -> str:
    """Return a call that can be pasted into a cell, and has exactly these arguments.

    >>> pasted(len, "f", [np.array([1, 0, 2]) / 3, np.full((9, 9), 7, np.uint8), "edge"])
    "len(np.array([1, 0, 2]) / 3, np.full((9, 9), 7, np.uint8), 'edge')"
    """
    name = str(getattr(function, "__name__", ""))
    return f"{name if name.isidentifier() else default}({', '.join(map(_literal, arguments))})"


def _literal(value: Any) -> str:
    if isinstance(value, np.random.Generator):
        return f"np.random.default_rng({value.bit_generator.seed_seq.entropy})"  # type: ignore[attr-defined]
    if not isinstance(value, np.ndarray):
        return repr(value.item() if isinstance(value, np.generic) else value)
    forms = list(_forms(value))
    if value.dtype.kind == "f":
        parts = (Fraction(v).limit_denominator(10**6) for v in np.unique(value).tolist()[:40])
        total = min(math.lcm(*(part.denominator for part in parts)), 10**9)
        counts = np.round(value * total).astype(int)
        if total > 1 and (counts / total == value).all():
            forms += [f"{form} / {total}" for form in _forms(counts)]
    return min(forms, key=len)


def _forms(x: Any) -> list[str]:
    kind = ", np.uint8" if x.dtype == np.uint8 else ""
    forms, flat = [f"np.array({x.tolist()}{kind})"], x.ravel()
    if x.size <= _MOST_ENTRIES // 2:
        return forms
    starts = np.flatnonzero(np.r_[True, flat[1:] != flat[:-1]])
    values, lengths = f"np.array({flat[starts].tolist()}{kind})", np.diff(starts, append=x.size)
    forms.append(f"np.repeat({values}, {lengths.tolist()})" + f".reshape{x.shape}" * (x.ndim > 1))
    if len(starts) == 1:
        forms.append(f"np.full({x.shape}, {flat[0].item()}{kind})")
    if x.ndim == 1 and x.dtype == np.intp and x.min() >= 0 and x.sum() < len(x):
        forms.append(f"np.bincount({np.repeat(np.arange(len(x)), x).tolist()}, minlength={len(x)})")
    return forms


def is_long(value: Any) -> bool:
    return np.size(value) > 8


def place(mask: Any) -> tuple[int, ...]:
    """Return the index of a mask's first True."""
    return tuple(int(n) for n in np.argwhere(mask)[0])
