"""For authors of problems: the pieces of a ``judge``, and of an application's ``score``."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from labkit.arrays import Floats, Pixels
from labkit.homework._copies import Program
from labkit.homework.grading._compare import numbers
from labkit.homework.grading._formatting import NO_RETURN, wrong_shape

__all__ = ["isolated", "psnr", "taken", "wrong_pixels", "wrong_shape"]

_BEST_PSNR = 60.0  # so that one perfect result cannot outweigh all others in a mean


def taken(result: Any, shape: tuple[int, ...]) -> Floats:
    """Return a student's result as numbers of the given shape, or raise a ValueError on why not."""
    if result is None:
        raise ValueError(NO_RETURN)
    values = numbers(result)
    if values is None:
        raise ValueError(f"Your {type(result).__name__} is not what the docstring says to return.")
    if values.shape != shape:
        raise ValueError(wrong_shape(values.shape, shape))
    if not np.isfinite(values).all():
        raise ValueError("Your result holds NaN or infinity.")
    return values


def psnr(result: Any, truth: Pixels) -> float:
    """Return the PSNR of a student's picture in dB, but no more than 60."""
    error = float(np.mean((taken(result, truth.shape) - truth) ** 2))
    if error == 0:
        return _BEST_PSNR
    return min(_BEST_PSNR, 20 * math.log10(255) - 10 * math.log10(error))


def wrong_pixels(result: Any, truth: Pixels) -> float:
    """Return the percentage of pixels that are on the wrong side of black and white."""
    values = taken(result, truth.shape)
    if not np.isin(values, (0, 255)).all() or values.max() != 255:
        raise ValueError("Your result must hold 0 for ink and 255 for paper, and nothing else.")
    return float(100 * np.mean(values != truth))


def isolated(function: Callable[..., Any]) -> Callable[..., Any] | None:
    """Return a student's function, cut off from all later changes to the variables that it reads.

    A decoder that is isolated before the encoder runs can get nothing but the bytes. The result
    is None for a function that has decorators or uses the student's classes.
    """
    program = Program(function)
    return program.copy() if program.is_copied_whole else None
