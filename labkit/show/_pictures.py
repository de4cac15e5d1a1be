"""Pictures, side by side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit.arrays import as_count, as_numbers, has_unit_range, to_uint8
from labkit.show import _insets
from labkit.show._output import emit
from labkit.show._panels import Panel, Picture
from labkit.show._style import DIVERGING

Titled = Mapping[Any, ArrayLike] | Sequence[ArrayLike]

_LARGEST_EXACT = 4096
_BLACK = 2  # a picture that stays below this level shows nothing
_MOSTLY = 0.9  # nor does one of which this share is clipped to white


def image(picture: ArrayLike, title: str = "", **options: Any) -> None:
    """Show one picture. The options are those of ``images``."""
    images({title: picture}, **options)


def images(
    pictures: Titled,
    *,
    exact: bool = False,
    zoom: int | None = None,
    signed: bool = False,
    limits: tuple[float, float] | None = None,
    colormap: str | None = None,
    unit: str = "",
    columns: int | None = None,
    name: str | None = None,
    caption: str = "",
    inset: _insets.Inset | None = None,
    profile: _insets.Profile | None = None,
) -> None:
    """Show pictures side by side: a list, or a dictionary from title to picture.

    Gray and color pictures are shown on the fixed scale 0..255. For other data give ``limits``,
    a matplotlib ``colormap``, or ``signed=True`` for a diverging map centered on zero; the panels
    then share one scale, and a color bar that is labeled ``unit``. A gray picture that would be all
    black or all white on 0..255, such as a mask of 0 and 1, gets its own scale and a color bar.

    ``exact=True`` gives each pixel one screen pixel, and ``zoom=3`` a square of three by three.
    The page does not rescale such a figure, so crop what is too large.

    ``inset=(row, column, side)`` magnifies the square around that pixel, below each
    picture. With ``inset=side`` it is the square in which the first and last picture differ most,
    or in which a single one has the most detail.
    ``profile=row``, or ``(row, first column, end)``, marks that row and plots it below them all.
    """
    if isinstance(pictures, np.ndarray):
        pictures = [pictures]
    pairs = list(pictures.items() if isinstance(pictures, Mapping) else (("", p) for p in pictures))
    if not pairs:
        raise UserError("There are no pictures to show.")
    is_data = signed or limits is not None or colormap is not None
    arrays = [checked(picture, str(title) or "the picture", is_data) for title, picture in pairs]
    zoom = as_count(zoom, "zoom") if zoom is not None else 1 if exact else None
    if zoom and (side := zoom * max(max(a.shape[:2]) for a in arrays)) > _LARGEST_EXACT:
        raise UserError(f"Pixel-exact, that is {side} pixels long. Crop it, as in A[:256, :256].")
    colormap, limits = color_scale(arrays, limits, signed, colormap) if is_data else ("gray", None)
    square = None if inset is None else _insets.inset_box(inset, arrays)
    row = None if profile is None else _insets.profile_box(profile, arrays)
    titles = [str(title) for title, _ in pairs]
    panels: list[Panel] = []
    for title, array in zip(titles, arrays, strict=True):
        has_own_scale = not is_data and array.dtype != np.uint8
        scale = _limits([array], signed=False) if has_own_scale else limits
        has_bar = has_own_scale or (is_data and array is arrays[-1])
        panels.append(Picture(array, title, zoom, scale, colormap, unit, has_bar, square, row))
    if row:
        panels.append(_insets.profile_plot(row, titles, arrays, unit))
    emit(panels, name, caption, columns)


def color_scale(
    arrays: list[NDArray[Any]],
    limits: tuple[float, float] | None,
    signed: bool,
    colormap: str | None,
) -> tuple[str, tuple[float, float]]:
    """Return the colormap and the limits that panels of data share."""
    colormap = colormap or (DIVERGING if signed else "gray")
    if colormap not in matplotlib.colormaps:
        raise UserError(f'matplotlib has no colormap "{colormap}". Try "viridis".')
    limits = _limits(arrays, signed) if limits is None else limits
    if not limits[0] < limits[1]:
        raise UserError(f"limits must be (low, high) with low below high, not {limits}.")
    return colormap, (float(limits[0]), float(limits[1]))


def checked(picture: ArrayLike, name: str, is_data: bool) -> NDArray[Any]:
    """Return a copy to draw from: ``uint8`` if it suits the scale 0..255, and else ``float64``."""
    x = as_numbers(picture, name)
    if x.ndim != 2 and (is_data or x.ndim != 3 or x.shape[2] != 3):
        wanted = "rows x columns" if is_data else "rows x columns, or rows x columns x 3"
        raise UserError(f"{name} has shape {x.shape}, but must be {wanted}.")
    if is_data:
        return x.astype(np.float64)
    if x.dtype == bool:
        return to_uint8(255 * x)

    low, high = x.min(), x.max()
    is_black = high < _BLACK and (low < high or has_unit_range(x))
    is_white = high > 255 and (x.dtype == np.uint16 or np.mean(x > 255) > _MOSTLY)
    if not (is_black or is_white):
        return to_uint8(x)
    if x.ndim == 3:
        raise UserError(f"{name} runs from {low:g} to {high:g}. Scale its colors to 0..255.")
    return x.astype(np.float64)


def _limits(arrays: list[NDArray[Any]], signed: bool) -> tuple[float, float]:
    low = float(min(a.min() for a in arrays))
    high = float(max(a.max() for a in arrays))
    if signed:
        reach = max(-low, high) or 1
        return -reach, reach
    return low, high if high > low else low + 1
