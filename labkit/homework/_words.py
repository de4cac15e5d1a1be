"""Values in few words, for the message of a failed check."""

from typing import Any

import numpy as np

from labkit.homework._compare import numbers

_MOST_ENTRIES = 36
_DUST = 1e-13  # of the largest entry: what rounding leaves of a zero


def points(n: float) -> str:
    return f"{n:g} point{'s' * (n != 1)}"


def brief(value: Any) -> str:
    """Return a small array in full, and a description of a large one.

    >>> brief(np.array([[1.0, 0.5]])), brief(np.bincount([3, 3, 200], minlength=256))
    ('[[1, 0.5]]', '256 entries, all 0 but {3: 2, 200: 1}')
    """
    if isinstance(value, np.random.Generator):
        return "a random generator"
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
        return f"an array of shape {x.shape}"
    if 0 < len(used := np.flatnonzero(x)) <= 10:
        return f"{len(x)} entries, all 0 but {{{', '.join(f'{n}: {brief(x[n])}' for n in used)}}}"
    return f"{brief(x[:6])[:-1]}, ...] ({len(x)} entries)"


def is_long(value: Any) -> bool:
    return np.size(value) > 8


def place(mask: Any) -> tuple[int, ...]:
    """Return the index of a mask's first True."""
    return tuple(int(n) for n in np.argwhere(mask)[0])
