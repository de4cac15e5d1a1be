"""How far one signal or picture is from another. Taught in lecture 03."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import as_floats, as_numbers, as_positive, has_unit_range

__all__ = ["mse", "psnr", "snr"]


def mse(reference: ArrayLike, other: ArrayLike) -> float:
    """Return the mean of the squared differences.

    >>> mse([0, 0], [16, 0])
    128.0
    """
    a = as_numbers(reference, "reference")
    b = as_numbers(other, "other")
    if a.shape != b.shape:
        raise UserError(f"The shapes differ: reference is {a.shape} and other is {b.shape}.")
    return float(np.mean(np.subtract(a, b, dtype=np.float64) ** 2))


def snr(reference: ArrayLike, other: ArrayLike) -> float:
    """Return 10 log10(variance of the reference / MSE) in decibels: infinity if they are equal.

    >>> snr([-10, 10], [-9, 9])
    20.0
    """
    return _decibels(float(as_floats(reference, "reference").var()), mse(reference, other))


def psnr(reference: ArrayLike, other: ArrayLike, peak: float = 255) -> float:
    """Return 10 log10(peak^2 / MSE) in decibels: infinity if they are equal.

    ``peak`` is the largest value that the signal can take.

    >>> round(psnr([7, 7], [8, 6]), 2)
    48.13
    """
    if peak == 255 and has_unit_range(as_numbers(reference, "reference")):
        raise UserError("reference stays within 1, but peak is 255. Give peak=1.")
    return _decibels(as_positive(peak, "peak") ** 2, mse(reference, other))


def _decibels(signal: float, noise: float) -> float:
    if noise == 0:
        return math.inf
    return 10 * math.log10(signal / noise) if signal else -math.inf
