"""The course's conventions as code: what counts as a picture, and how numbers are rounded.

A gray picture is a 2-D ``uint8`` array indexed ``[row, column]`` from the top left, and a color
picture is ``H x W x 3`` ``uint8`` sRGB. Whatever can leave 0..255 is ``float64``. The ``as_``
functions are for labkit's own use. They return their input in that form, or raise a ``ValueError``
that says how to get there.
"""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError

__all__ = ["Floats", "Integers", "Pixels", "busiest", "round_half_away", "to_gray", "to_uint8"]

Complexes = NDArray[np.complex128]
Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Pixels = NDArray[np.uint8]
_T = TypeVar("_T")

LUMA = (0.299, 0.587, 0.114)
"""The weights of red, green and blue in gray (ITU-R BT.601)."""

TIE = 1e-12
"""Sums of probabilities that are equal on paper differ by less than this in floating point."""

BLOCK = 2**15
"""So many floats at a time stay in the processor's cache from one step of a formula to the next."""


def round_half_away(values: ArrayLike) -> Floats:
    """Round to whole numbers, with halves going away from zero. NumPy sends them to even.

    >>> round_half_away([0.5, 2.5, -1.5, 1.49])
    array([ 1.,  3., -2.,  1.])
    """
    x = np.asarray(values, dtype=np.float64)
    # With a full half, the sum for the largest number below 1/2 would be rounded up to 1.
    return np.trunc(x + np.copysign(np.nextafter(0.5, 0), x))


def to_uint8(values: ArrayLike) -> Pixels:
    """Round, and clip to 0..255.

    >>> to_uint8([-3, 0.5, 254.4, 300])
    array([  0,   1, 254, 255], dtype=uint8)
    """
    x = as_numbers(values, "values")
    if x.dtype.kind != "f":
        return np.clip(x, 0, 255).astype(np.uint8)
    flat = x.reshape(-1)
    pixels = np.empty(x.size, np.uint8)
    for n in range(0, x.size, BLOCK):
        halves = np.clip(flat[n : n + BLOCK], 0, 255)
        halves *= 2  # exact, where adding 0.5 could round up
        pixels[n : n + BLOCK] = (halves.astype(np.uint16) + 1) >> 1
    return pixels.reshape(x.shape)[()]


def to_gray(image: ArrayLike) -> Pixels:
    """Return the BT.601 luma of a color picture. A gray picture is returned as it is.

    >>> to_gray([[[0, 255, 0], [255, 255, 255]]])
    array([[150, 255]], dtype=uint8)
    """
    if np.ndim(image) == 2:
        return as_gray(image)
    rgb = as_color(image)
    thousandths = np.full(rgb.shape[:2], 500, np.uint32)  # whole numbers keep every tie exact
    for channel, weight in enumerate(LUMA):
        thousandths += rgb[..., channel] * np.uint32(round(1000 * weight))
    return (thousandths // 1000).astype(np.uint8)


def busiest(image: ArrayLike, rows: int, columns: int, least: bool = False) -> tuple[slice, slice]:
    """Return the slices of the part of a picture that has the most detail, for a close look.

    The part has so many ``rows`` and ``columns``, or as many as the picture has. With ``least``
    it is the smoothest part instead, where black and white do not count as smooth.

    >>> busiest([[0, 0, 0, 9, 0], [0, 0, 0, 0, 9]], 2, 2)
    (slice(0, 2, None), slice(3, 5, None))
    """
    A = to_gray(image).astype(np.float64)
    rows = min(as_count(rows, "rows"), len(A))
    columns = min(as_count(columns, "columns"), len(A.T))
    # The power lets the outlines of things outweigh a fine texture, such as grass.
    steps = np.abs(np.diff(A, axis=0, prepend=A[:1])) + np.abs(np.diff(A, prepend=A[:, :1]))
    steps = -(np.sqrt(steps) + 4 * (np.abs(A - 128) > 105)) if least else steps**1.5
    return heaviest(steps, rows, columns)


def heaviest(values: Floats, rows: int, columns: int) -> tuple[slice, slice]:
    """Return the slices of the first part of this size that has the largest sum."""
    total = np.pad(values.cumsum(axis=0).cumsum(axis=1), (1, 0))
    strips = total[rows:] - total[:-rows]
    sums = strips[:, columns:] - strips[:, :-columns]
    sums = (sums / (np.abs(sums).max() or 1)).round(9)  # or rounding errors would break the ties
    top, left = (int(n) for n in np.unravel_index(sums.argmax(), sums.shape))
    return slice(top, top + rows), slice(left, left + columns)


def as_floats(values: ArrayLike, name: str = "values") -> Floats:
    """Return finite real numbers, of any shape, as ``float64``."""
    return as_numbers(values, name).astype(np.float64, copy=False)


def as_signal(values: ArrayLike, name: str = "image") -> NDArray[Any]:
    """Return a 1-D or 2-D array of finite real numbers, in its own type."""
    x = as_numbers(values, name)
    if x.ndim == 3 and x.shape[2] in (3, 4):
        raise UserError(
            f"{name} is a color picture of shape {x.shape}, but gray levels are needed. "
            "Convert it with arrays.to_gray(image), or load it with data.gray(...)."
        )
    if x.ndim > 2:
        raise UserError(f"{name} has shape {x.shape}, but a gray picture is rows x columns.")
    return x


def as_levels(image: ArrayLike, levels: int = 256, name: str = "image") -> NDArray[Any]:
    """Return a list or a 2-D array of gray levels as the smallest unsigned type that holds them."""
    return _whole(as_signal(image, name), levels, name)


def as_gray(image: ArrayLike, name: str = "image") -> Pixels:
    """Return a 2-D ``uint8`` picture."""
    x = as_levels(image, name=name)
    if x.ndim != 2:
        raise UserError(
            f"{name} has shape {x.shape}, but a picture has rows and columns. "
            "np.atleast_2d(image) makes it one row."
        )
    return x


def as_color(image: ArrayLike, name: str = "image") -> Pixels:
    """Return an ``H x W x 3`` ``uint8`` picture. A gray one gets three equal channels."""
    x = as_numbers(image, name)
    if x.ndim == 2:
        return np.repeat(_whole(x, 256, name)[..., None], 3, axis=2)
    if x.ndim != 3 or x.shape[2] != 3:
        raise UserError(
            f"{name} has shape {x.shape}, but a color picture is rows x columns x 3. "
            "data.color(...) loads one, and lays any transparency over white."
        )
    return _whole(x, 256, name)


def as_samples(samples: ArrayLike, name: str = "samples") -> Floats:
    """Return a 1-D signal as ``float64``."""
    x = as_floats(samples, name)
    if x.ndim != 1:
        advice = " data.speech(...) returns a pair, of which the first is the mono samples."
        raise UserError(
            f"{name} has shape {x.shape}, but must be one list of numbers."
            + (advice if name == "samples" else "")
        )
    return x


def as_vectors(vectors: ArrayLike, name: str = "vectors") -> NDArray[Any]:
    """Return a 2-D array with one vector in each row. A plain list holds vectors of one entry."""
    x = as_numbers(vectors, name)
    if x.ndim not in (1, 2):
        raise UserError(
            f"{name} has shape {x.shape}, but needs one vector in each row. "
            "For the colors of a picture, use image.reshape(-1, 3)."
        )
    return x.reshape(len(x), -1)


def as_pmf(weights: ArrayLike, name: str = "pmf") -> Floats:
    """Return counts or probabilities scaled to a sum of one.

    >>> as_pmf([1, 0, 3])
    array([0.25, 0.  , 0.75])
    """
    w = as_floats(weights, name)
    if w.ndim != 1:
        raise UserError(
            f"{name} has shape {w.shape}, but one count or probability for each level is needed. "
            "histogram.pmf(image) computes them from a picture."
        )
    if w.min() < 0:
        raise UserError(f"{name} holds {w.min():g}, but no count or probability is negative.")
    if not w.any():
        raise UserError(f"{name} is all zeros, so it describes no distribution.")
    return w / w.sum()


def as_count(value: Any, name: str = "count", least: int = 1) -> int:
    """Return a whole number of at least ``least``. A float such as ``256 / 4`` counts as whole."""
    is_number = isinstance(value, Real)
    if not is_number or isinstance(value, bool) or not float(value).is_integer() or value < least:
        raise UserError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def as_positive(value: Any, name: str) -> float:
    """Return a finite number above zero."""
    is_number = isinstance(value, Real) or getattr(value, "shape", None) == ()
    if not is_number or not 0 < value < np.inf:
        raise UserError(f"{name} must be positive, not {value!r}.")
    return float(value)


def as_bytes(payload: Any) -> bytes:
    """Return a coded stream."""
    if not isinstance(payload, bytes | bytearray | memoryview):
        raise UserError(f"A stream is bytes, not a {type(payload).__name__}.")
    return bytes(payload)


def has_unit_range(x: NDArray[Any]) -> bool:
    """Say whether values look as if they were meant for a scale that ends at 1, and not at 255."""
    return bool(x.max() <= 1 and x.min() >= -1 and (x % 1).any())


def as_choice(key: object, choices: Mapping[str, _T], name: str) -> _T:
    """Return what a keyword stands for, or raise an error that lists the keywords."""
    if not isinstance(key, str) or key not in choices:
        listed = ", ".join(f'"{choice}"' for choice in choices)
        raise UserError(f"{name} must be one of {listed}, not {key!r}.")
    return choices[key]


def as_numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    """Return a non-empty array of finite real numbers in its own dtype."""
    if np.ma.is_masked(values):
        raise UserError(f"{name} has masked entries. Give them a value, as by {name}.filled(0).")
    if getattr(values, "mode", None) in ("P", "PA"):  # of a Pillow image
        raise UserError(f'{name} holds indices into a palette. Use {name}.convert("L") or "RGB".')
    try:
        x = np.asarray(values)
    except ValueError:
        raise UserError(f"{name} has rows of different lengths.") from None
    if x.dtype.kind == "c":
        raise UserError(f"{name} is complex. Take np.abs(...) or np.real(...) of it first.")
    if x.dtype.kind not in "buif":
        advice = " Load a file with data.gray(path) first." if x.dtype.kind == "U" else ""
        raise UserError(f"{name} must hold numbers, but is a {type(values).__name__}.{advice}")
    if x.size == 0:
        raise UserError(f"{name} is empty: its shape is {x.shape}.")
    if x.dtype.kind == "f" and not np.isfinite(x).all():
        raise UserError(f"{name} holds NaN or infinity. np.nan_to_num(...) replaces them.")
    return x


def _whole(x: NDArray[Any], levels: int, name: str) -> NDArray[Any]:
    """Return whole numbers in 0..levels-1 as the smallest unsigned type that holds them."""
    if x.dtype == np.uint8 and levels == 256:
        return x
    if x.dtype == bool:
        raise UserError(f"{name} holds True and False, not gray levels. Use 255 * {name}.")
    low, high = x.min(), x.max()
    if low < 0 or high > levels - 1:
        raise UserError(
            f"{name} runs from {low:g} to {high:g}, outside the gray levels 0..{levels - 1}. "
            "For 0..255, arrays.to_uint8(...) clips it and histogram.normalize(...) rescales it."
        )
    if x.dtype.kind == "f" and (x != np.floor(x)).any():
        if has_unit_range(x):
            raise UserError(
                f"{name} runs from {low:g} to {high:g}, which looks like a 0..1 picture. "
                f"Convert it with arrays.to_uint8(255 * {name})."
            )
        raise UserError(f"{name} holds fractions. Round it with arrays.to_uint8({name}).")
    return x.astype(np.min_scalar_type(levels - 1), copy=False)
