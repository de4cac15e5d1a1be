"""Small matrices, as numbers in cells."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit.arrays import Floats, as_positive
from labkit.show._output import emit
from labkit.show._panels import Drawing, titled
from labkit.show._style import COLORS, DIVERGING


def matrix(
    matrices: ArrayLike | Mapping[Any, ArrayLike],
    *,
    highlight: ArrayLike | None = None,
    digits: int = 2,
    white: float | None = None,
    columns: int | None = None,
    name: str | None = None,
    caption: str = "",
) -> None:
    """Show small matrices as numbers in cells: one, or a dictionary from title to matrix.

    Cells are shaded by value on one shared scale, and NaN leaves a cell blank. ``highlight`` is a
    mask, of the matrices' shape, of the cells to outline. With ``white`` they are shaded as a
    picture is, from black at 0 to white at that value. Numbers are rounded to ``digits`` decimals.
    """
    named = titled(matrices)
    if any(map(np.iscomplexobj, named.values())):
        raise UserError("This matrix is complex. Show np.abs(...), np.real(...) or np.imag(...).")
    grids = {title: np.array(m, np.float64, ndmin=2) for title, m in named.items()}
    mask = None if highlight is None else np.array(highlight, bool, ndmin=2)
    for m in grids.values():
        if m.ndim != 2 or not 0 < m.size <= 400:
            raise UserError(f"A matrix of shape {m.shape} cannot be read as numbers. Use image.")
        if mask is not None and mask.shape != m.shape:
            raise UserError(f"highlight has shape {mask.shape}, but the matrix has {m.shape}.")
    largest = max(np.abs(m[np.isfinite(m)]).max(initial=0) for m in grids.values()) or 1
    gray = white is not None
    largest = largest if white is None else as_positive(white, "white")
    panels = []
    for title, m in grids.items():
        texts = [["" if np.isnan(v) else f"{round(v, digits) + 0:.12g}" for v in row] for row in m]
        description = "matrix " + " / ".join(" ".join(t or "." for t in row) for row in texts)
        draw = functools.partial(_cells, shade=m / largest, texts=texts, mask=mask, gray=gray)
        panels.append(Drawing(draw, title, description, (m.shape[0], m.shape[1]), is_plain=True))
    emit(panels, name, caption, columns)


def _cells(
    ax: Axes, shade: Floats, texts: list[list[str]], mask: NDArray[np.bool_] | None, gray: bool
) -> None:
    rows, cols = shade.shape
    colors = matplotlib.colormaps[DIVERGING](0.5 + 0.25 * np.nan_to_num(shade).clip(-1, 1))
    if gray:
        colors = matplotlib.colormaps["gray"](np.nan_to_num(shade).clip(0, 1))
    colors[np.isnan(shade)] = 1
    ax.pcolormesh(colors, edgecolors="#C8C8C8", linewidth=0.6, clip_on=False)
    ax.set(xlim=(0, cols), ylim=(rows, 0))
    ax.set_axis_off()
    points = ax.get_position().width * ax.figure.bbox.width * 72 / ax.figure.dpi / cols
    size = min(14, 0.55 * points, 1.4 * points / max(1, *(len(t) for row in texts for t in row)))
    for (i, j), text in np.ndenumerate(np.array(texts)):
        if text:
            ink = "white" if gray and shade[i, j] < 0.5 else "black"
            look: dict[str, Any] = {"ha": "center", "va": "center", "size": size, "color": ink}
            ax.add_artist(Text(j + 0.5, i + 0.53, text.replace("-", "−"), clip_on=False, **look))
        if mask is not None and mask[i, j]:
            ax.add_artist(Rectangle((j, i), 1, 1, fill=False, ec=COLORS[6], lw=2, clip_on=False))
