"""A closer look that compared pictures share: a magnified inset, and the profile of a row."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from labkit._support._errors import UserError
from labkit.arrays import as_count, heaviest, to_gray
from labkit.show._panels import Box, Drawing

Inset = int | tuple[int, int, int]
Profile = int | tuple[int, int, int]


def inset_box(inset: Inset, pictures: Sequence[NDArray[Any]]) -> Box:
    """Return the square to magnify, moved and cut to lie within the pictures."""
    rows, cols = one_size(pictures, "inset")
    *middle, side = _numbers(inset, "inset", "a side, or (row, column, side)")
    side = min(as_count(side, "the inset's side"), rows, cols)
    if middle:
        top, left = (int(at) - side // 2 for at in middle)
    else:
        first, last = (_gray(pictures[n]) for n in (0, -1))
        change = last - first if len(pictures) > 1 else np.diff(first, prepend=first[:, :1])
        top, left = (part.start for part in heaviest(change**2, side, side))
    return Box(min(max(left, 0), cols - side), min(max(top, 0), rows - side), side, side)


def profile_box(profile: Profile, pictures: Sequence[NDArray[Any]]) -> Box:
    """Return the stretch of a row to plot."""
    rows, cols = one_size(pictures, "profile")
    row, *ends = _numbers(profile, "profile", "a row, or (row, first column, end)")
    start, stop = (max(ends[0], 0), min(ends[1], cols)) if ends else (0, cols)
    if not 0 <= row < rows or start >= stop:
        raise UserError(f"profile={profile} lies outside the pictures, which are {rows} x {cols}.")
    return Box(start, row, stop - start, 1)


def profile_plot(
    box: Box, titles: Sequence[str], pictures: Sequence[NDArray[Any]], unit: str
) -> Drawing:
    """Return the plot of that stretch in each picture."""
    along = np.arange(box.left, box.left + box.width)
    curves = [_gray(picture[box.top : box.top + 1])[0, along] for picture in pictures]

    def draw(ax: Axes) -> None:
        for title, curve in zip(titles, curves, strict=True):
            ax.plot(along, curve, lw=1.5, drawstyle="steps-mid", label=title.partition("\n")[0])
        ax.set(xlabel=f"column, along row {box.top}", ylabel=unit or "gray level")
        ax.set_xlim(along[0] - 0.5, along[-1] + 0.5)
        ax.locator_params("y", nbins=4)
        if len(curves) > 1 and all(titles):
            ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=len(curves))

    return Drawing(draw, "", f"profile of row {box.top}", is_strip=True, is_plain=True)


def one_size(pictures: Sequence[NDArray[Any]], option: str) -> tuple[int, int]:
    """Return the rows and columns that pictures must agree in, to share an option."""
    sizes = list(dict.fromkeys(picture.shape[:2] for picture in pictures))
    if len(sizes) > 1:
        raise UserError(f"Pictures that share the {option} need one size, but these have {sizes}.")
    return sizes[0]


def _numbers(value: Any, option: str, wanted: str) -> list[int]:
    numbers = np.array(value, ndmin=1)
    if numbers.shape not in ((1,), (3,)) or numbers.dtype.kind not in "iu":
        raise UserError(f"{option} must be {wanted}, in whole pixels, not {value!r}.")
    return numbers.tolist()


def _gray(picture: NDArray[Any]) -> NDArray[np.float64]:
    return (to_gray(picture) if picture.ndim == 3 else picture).astype(np.float64)
