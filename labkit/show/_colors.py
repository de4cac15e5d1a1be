"""A picture's colors and a palette, as points in a plane."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Pixels, as_color, as_floats
from labkit.show._output import emit
from labkit.show._panels import Drawing
from labkit.show._style import COLORS

_DOTS = 2500
_CROWD = 32  # more colors than this are drawn as small crosses


def color_plane(
    image: ArrayLike,
    colors: ArrayLike,
    *,
    cells: Callable[[Pixels], ArrayLike] | None = None,
    title: str = "",
    name: str | None = None,
    caption: str = "",
) -> None:
    """Show some of a picture's pixels, and a palette, by their red and green.

    ``colors`` may also be a list of palettes, from first to last, which are joined into trails.
    ``cells`` is a function that maps a picture to indices. It is given every color that has no
    blue, and the borders between its cells are drawn.
    """
    pixels = as_color(image).reshape(-1, 3)
    steps = as_floats(colors, "colors")
    if steps.ndim not in (2, 3) or steps.shape[-1] not in (2, 3):
        raise UserError(f"colors has shape {steps.shape}, but needs one color in each row.")
    red, green = np.moveaxis(np.array(steps, ndmin=3), 2, 0)[:2]
    dots = pixels[np.random.default_rng(0).integers(len(pixels), size=_DOTS)]
    border = np.zeros((0, 0), bool)
    if cells is not None:
        plane = np.dstack([*np.indices((256, 256)), np.zeros((256, 256))]).astype(np.uint8)
        index = np.reshape(cells(plane), (256, 256))
        border = (index[1:, 1:] != index[:-1, 1:]) | (index[1:, 1:] != index[1:, :-1])

    def draw(ax: Axes) -> None:
        ax.scatter(dots[:, 0], dots[:, 1], s=5, c=dots / 255, linewidths=0)
        ax.plot(*np.nonzero(border), "s", color=COLORS[0], ms=0.8)
        ax.plot(red, green, "k", lw=1)
        if red.shape[1] > _CROWD:
            ax.plot(red[-1], green[-1], "k+", ms=5, mew=0.8)
        else:
            ax.plot(red[-1], green[-1], "o", color="white", mec="black", mew=1.3, ms=7)
        ax.set(xlabel="red", ylabel="green", xlim=(-8, 263), ylim=(-8, 263), aspect="equal")
        ax.grid(False)

    emit(
        [Drawing(draw, title, f"{red.shape[1]} colors by red and green", is_plain=True)],
        name,
        caption,
        None,
    )
