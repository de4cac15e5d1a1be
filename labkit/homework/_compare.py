"""Results as plain numbers, whatever their type or container."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from labkit.arrays import Floats


def numbers(result: Any) -> Floats | None:
    """Return a result as ``float64``, or None if it is not a regular array of real numbers."""
    if isinstance(result, Mapping) and set(result) == set(range(len(result))):
        result = [result[n] for n in range(len(result))]
    try:
        x = np.asarray(list(result) if isinstance(result, Iterator) else result)
        if x.dtype.kind in "SUV" or (x.dtype == object and any(v is None for v in x.flat)):
            return None
        if x.dtype.kind == "c":  # an FFT leaves a trace of an imaginary part
            return x.real.astype(float) if np.abs(x.imag).max() <= 1e-5 * np.abs(x).max() else None
        return x.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        return None


def differences(got: Floats, expected: Floats, tolerance: float) -> Any:
    """Return a mask of the entries that differ, in arrays of one shape."""
    scale = np.abs(expected[np.isfinite(expected)]).max(initial=0) or 1
    allowed = tolerance * scale
    if (expected == np.floor(expected)).all():
        allowed = min(allowed, 0.25)  # however large whole numbers are, they may not be one off
    return ~np.isclose(got, expected, rtol=0, atol=allowed, equal_nan=True)


def same(got: Floats | None, expected: Floats | None, tolerance: float) -> bool:
    if got is None or expected is None:
        return False
    if got.size == expected.size == 1 and 0 in (got.ndim, expected.ndim):
        got = got.reshape(expected.shape)
    return got.shape == expected.shape and not differences(got, expected, tolerance).any()
