"""Drawings that explain: rays, shapes and block diagrams."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import FancyArrowPatch
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError, suggestion
from labkit.show._output import emit
from labkit.show._panels import Drawing
from labkit.show._style import COLORS

_BOX = {"boxstyle": "round,pad=0.45", "facecolor": "#E3F0F8", "edgecolor": COLORS[0]}
_MARGINS = (0.13, 0.6)  # room for labels: a share of the width, and inches of the height


def sketch(
    *,
    areas: Iterable[ArrayLike] = (),
    guides: Iterable[ArrayLike] = (),
    lines: Iterable[ArrayLike] = (),
    dots: ArrayLike = (),
    boxes: Mapping[str, complex] | None = None,
    arrows: Iterable[Sequence[complex | str]] = (),
    labels: Mapping[str, complex] | None = None,
    title: str = "",
    name: str | None = None,
    caption: str = "",
) -> None:
    """Show a drawing without axes. A point is the complex number x + jy, and a path a list of them.

    ``areas`` are filled paths, ``guides`` thin gray ones, and ``lines`` blue ones. ``boxes`` and
    ``labels`` map a text to the place of its middle. An arrow is a path too, and in place of a
    point it may name a box. ``dots`` are single points, and ``arrows`` is a list of arrows.
    """
    fills, thin, thick = ([_path(p) for p in paths] for paths in (areas, guides, lines))
    spots = _path(dots)
    framed = dict(boxes or {})
    texts = dict(labels or {})
    routes = [list(arrow) for arrow in arrows]
    for stop in (stop for route in routes for stop in route):
        if isinstance(stop, str) and stop not in framed:
            raise UserError(f'An arrow names "{stop}", which is no box.{suggestion(stop, framed)}')
    ways = [_path([framed[s] if isinstance(s, str) else s for s in route]) for route in routes]
    places = _path([*framed.values(), *texts.values()])
    everything = np.concatenate([*fills, *thin, *thick, *ways, spots, places])
    if not len(everything):
        raise UserError("This sketch is empty. Give it lines, boxes or the like.")

    def draw(ax: Axes) -> None:
        _frame(ax, everything)
        corners = [np.column_stack([z.real, z.imag]) for z in fills]
        ax.add_collection(PolyCollection(corners, color=COLORS[5], alpha=0.35, lw=0))
        for paths, color, width in (thin, "#9A9A9A", 0.9), (thick, COLORS[0], 1.8):
            for z in paths:
                ax.plot(z.real, z.imag, color=color, lw=width)
        ax.plot(spots.real, spots.imag, "o", color="black", ms=4)
        for text, at in texts.items():
            ax.text(at.real, at.imag, text.strip(), ha="center", va="center")
        outlines = {}
        for text, at in framed.items():
            box = ax.text(at.real, at.imag, text.strip(), ha="center", va="center", bbox=_BOX)
            outlines[text] = box.get_bbox_patch()
        for route, way in zip(routes, ways, strict=True):
            _arrow(ax, way, [outlines[s] if isinstance(s, str) else None for s in route])

    words = ", ".join(" ".join(text.split()) for text in (*framed, *texts))
    description = f"sketch with {words}" if words else "sketch"
    slope = np.ptp(everything.imag) / (np.ptp(everything.real) or 1)
    height = int(np.clip(660 * slope + 70, 110, 380))
    panel = Drawing(draw, title, description, has_axes=False, is_plain=True, height=height)
    emit([panel], name, caption, None)


def _path(points: ArrayLike) -> NDArray[np.complex128]:
    z = np.array(points, np.complex128).ravel()
    if not np.isfinite(z).all():
        raise UserError("A point of the sketch is NaN or infinite.")
    return z


def _frame(ax: Axes, z: NDArray[np.complex128]) -> None:
    """Fit the points into the axes, with a unit as long across as up."""
    width, height = ax.bbox.size
    room = width * (1 - _MARGINS[0]), height - _MARGINS[1] * ax.figure.dpi
    scale = max(np.ptp(z.real) / room[0], np.ptp(z.imag) / room[1]) or 1
    x, y = ((part.min() + part.max()) / 2 for part in (z.real, z.imag))
    ax.set_xlim(x - scale * width / 2, x + scale * width / 2)
    ax.set_ylim(y - scale * height / 2, y + scale * height / 2)
    ax.set_axis_off()


def _arrow(ax: Axes, way: NDArray[np.complex128], outlines: list[Any]) -> None:
    """Draw a path that stops at the rims of boxes, with a head at each box and at its end."""
    legs = list(pairwise(zip(way, outlines, strict=True)))
    for n, ((a, before), (b, after)) in enumerate(legs, 1):
        style = "-|>" if after is not None or n == len(legs) else "-"
        ends: dict[str, Any] = {"patchA": before, "patchB": after, "shrinkA": 0, "shrinkB": 0}
        look: dict[str, Any] = {"color": COLORS[1], "lw": 1.5, "mutation_scale": 15, "zorder": 4}
        ax.add_patch(
            FancyArrowPatch((a.real, a.imag), (b.real, b.imag), arrowstyle=style, **ends, **look)
        )
