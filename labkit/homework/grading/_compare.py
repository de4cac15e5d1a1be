"""Results as plain numbers, whatever their type or container, and when two are the same."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from labkit.arrays import Floats


def numbers(result: Any) -> Floats | None:
    """Return a result as a new ``float64`` array, or None if it is no array of real numbers."""
    if isinstance(result, Mapping) and set(result) == set(range(len(result))):
        result = [result[n] for n in range(len(result))]
    try:
        values = np.asarray(list(result) if isinstance(result, Iterator) else result)
        if values.dtype.kind in "SUV":  # text or records
            return None
        if values.dtype == object and any(value is None for value in values.flat):
            return None
        if values.dtype.kind == "c":  # an FFT leaves a trace of an imaginary part
            is_real = np.abs(values.imag).max() <= 1e-5 * np.abs(values).max() + 1e-12
            return values.real.astype(np.float64) if is_real else None
        return values.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        return None


def differences(got: Floats, expected: Floats, tolerance: float, floor: float = 0) -> Any:
    """Return a mask of the entries that differ, in arrays of one shape.

    The tolerance is a share of the largest expected entry, or of ``floor`` if that is larger.
    """
    largest = np.abs(expected).max(initial=0, where=np.isfinite(expected))
    allowed = tolerance * (max(largest, floor) or 1)
    if allowed > 0.25 and (expected == np.floor(expected)).all():
        allowed = 0.25  # however large whole numbers are, they may not be one off
    with np.errstate(all="ignore"):
        is_near = (np.abs(got - expected) <= allowed) | (got == expected)
    if is_near.all():
        return ~is_near
    are_both_nan = np.isnan(got) & np.isnan(expected)
    return ~(is_near | are_both_nan)


def shaped(got: Floats, expected: Floats) -> Floats:
    """Take a column or a row for a vector, and an array of one entry for a number."""
    is_vector = got.ndim <= 2 and got.size == max(got.shape, default=1)
    if is_vector and expected.ndim <= 1 and got.size == expected.size:
        return got.reshape(expected.shape)
    return got


def same(got: Floats | None, expected: Floats | None, tolerance: float, floor: float = 0) -> bool:
    """Say whether two results have one shape, and no entry that differs."""
    if got is None or expected is None:
        return False
    got = shaped(got, expected)
    if got.shape != expected.shape:
        return False
    is_exact = got.tobytes() == expected.tobytes()  # as most right results are, and quick to see
    return is_exact or not differences(got, expected, tolerance, floor).any()
