"""Arrays that are samples of a function, shown over axes with units."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from PIL import Image

from labkit._support._errors import UserError
from labkit.arrays import Floats, as_floats, as_samples, as_signal
from labkit.show._figure_cache import ReusedFigure
from labkit.show._output import emit
from labkit.show._panels import Drawing, titled
from labkit.show._pictures import color_scale
from labkit.show._plots import label_regions

_BAR, _BAR_ROOM = 11, 68  # pixels


def field(
    x: ArrayLike,
    y: ArrayLike,
    values: ArrayLike | Mapping[Any, ArrayLike],
    *,
    xlabel: str = "",
    ylabel: str = "",
    unit: str = "",
    limits: tuple[float, float] | None = None,
    signed: bool = False,
    colormap: str | None = None,
    square: bool = True,
    regions: Mapping[str, float] | None = None,
    columns: int | None = None,
    name: str | None = None,
    caption: str = "",
) -> None:
    """Show ``values[row, column]`` at evenly spaced ``y[row]`` and ``x[column]``, with y upward.

    A dictionary from title to array gives panels with one scale. The color options are those of
    ``images``. With ``square``, a unit is as long on both axes. ``regions`` maps a label to the x
    at which its stretch begins; the last entry only ends the one before. ``limits``, ``signed`` and
    ``colormap`` set the colors, and a ``unit`` adds a color bar.
    """
    across, up = as_samples(x, "x"), as_samples(y, "y")
    named = titled(values)
    arrays = {str(title): as_floats(v, str(title) or "values").copy() for title, v in named.items()}
    for title, array in arrays.items():
        if array.shape != (len(up), len(across)):
            raise UserError(
                f"{title or 'values'} is {array.shape}, but y and x give {len(up), len(across)}."
            )
    colormap, (low, high) = color_scale(list(arrays.values()), limits, signed, colormap)

    def draw(ax: Axes, array: Floats, is_last: bool) -> None:
        look: dict[str, Any] = {"vmin": low, "vmax": high, "aspect": "equal" if square else "auto"}
        ax.imshow(array, colormap, origin="lower", extent=(*_ends(across), *_ends(up)), **look)
        ax.set(xlabel=xlabel, ylabel=ylabel)
        ax.grid(False)
        ax.set_anchor("N")  # stay by the title
        label_regions(ax, regions or {})
        # Every panel gives up some room, so that all keep one size.
        box = ax.get_position(original=True)
        pixel = 0.01 / ax.figure.bbox.width * ax.figure.dpi
        room = _BAR_ROOM * pixel if unit else 0
        ax.set_position((box.x0, box.y0, box.width - room, box.height))
        if unit and is_last:
            box = ax.get_position()
            beside = (box.x1 + 8 * pixel, box.y0, _BAR * pixel, box.height)
            cast(ReusedFigure, ax.figure).color_bar(beside, (low, high), colormap, unit)

    panels = [
        Drawing(
            functools.partial(draw, array=array, is_last=n == len(arrays)),
            title,
            f"{unit or 'values'} over {xlabel} and {ylabel}",
            is_photographic=True,
            is_plain=True,
        )
        for n, (title, array) in enumerate(arrays.items(), 1)
    ]
    emit(panels, name, caption, columns)


def surface(
    heights: ArrayLike | Mapping[Any, ArrayLike], *, name: str | None = None, caption: str = ""
) -> None:
    """Show an array as a landscape over its rows and columns, or several on one scale."""
    named = titled(heights)
    arrays = {str(title): _at_most(as_floats(as_signal(z)), 48) for title, z in named.items()}
    _, (low, high) = color_scale([z for *_, z in arrays.values()], None, False, None)

    def draw(flat: Axes, rows: Floats, columns: Floats, z: Floats) -> None:
        box, page = flat.get_position(), flat.figure.bbox
        dx = 0.7 * flat.figure.dpi / page.width
        dy = 0.4 * flat.figure.dpi / page.height
        place = (box.x0 - dx, box.y0 - dy, box.width + 0.7 * dx, box.height + dy)
        ax: Any = flat.figure.add_axes(place, projection="3d")
        flat.remove()
        ax.plot_surface(columns, rows[:, None], z, cmap="viridis", vmin=low, vmax=high, lw=0)
        ax.set(xlabel="column", ylabel="row", zlim=(low, high))
        ax.set(xlim=(0, columns[-1] + 1), ylim=(rows[-1] + 1, 0))
        ax.set_box_aspect(None, zoom=0.88)
        ax.locator_params(nbins=3)
        ax.tick_params(pad=0, labelsize=10)

    panels = [
        Drawing(functools.partial(draw, rows=r, columns=c, z=z), title, "surface", None, True)
        for title, (r, c, z) in arrays.items()
    ]
    emit(panels, name, caption, None)


def _at_most(z: Floats, side: int) -> tuple[Any, Any, Any]:
    """Return the first row and column of some blocks that tile an array, and each block's mean."""
    z = np.atleast_2d(z)
    down, across = (math.ceil(length / side) for length in z.shape)
    means = Image.fromarray(z).reduce((across, down))
    return np.arange(0, len(z), down), np.arange(0, z.shape[1], across), np.asarray(means)


def _ends(centers: Floats) -> tuple[float, float]:
    half = (centers[-1] - centers[0]) / (2 * len(centers) - 2) if len(centers) > 1 else 0.5
    return centers[0] - half, centers[-1] + half
