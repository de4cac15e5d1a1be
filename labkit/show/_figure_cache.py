"""A matplotlib figure that is kept from one frame to the next.

Making axes and drawing their scales takes most of a plot's time. So the axes of labkit's own plots
are wiped and used again, and the scales are drawn first, and then only from the first one that has
changed. A still figure takes the same path, so a redrawn frame equals a fresh one.
"""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from PIL import Image

Rectangle = tuple[float, float, float, float]  # in shares of the figure, as matplotlib has it


class ReusedFigure(Figure):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._kept: dict[Hashable, Axes] = {}
        self._spare: dict[Hashable, Axes] = {}
        self._bars: dict[Axes, Any] = {}  # what each color bar follows
        self._scales: list[tuple[Hashable, Any]] = []  # and the page as it was after each

    def start(self) -> None:
        """Take all axes off the page."""
        for ax in self.axes:
            self.delaxes(ax)
        self._spare, self._kept = self._kept, {}
        self._bars = {ax: bar for ax, bar in self._bars.items() if ax in self._spare.values()}

    def plain_axes(self, place: Rectangle) -> Axes:
        """Return axes that are as new, for a plot that sets no more than ``_wipe`` undoes."""
        ax = self._once(place, lambda: self.add_axes(place))
        _wipe(ax, place)
        return ax

    def color_bar(
        self, place: Rectangle, limits: tuple[float, float], colormap: str, unit: str
    ) -> None:
        def make() -> Axes:
            bar = self.colorbar(ScalarMappable(Normalize(*limits), colormap), self.add_axes(place))
            bar.set_label(unit, size=11, labelpad=2)
            self._bars[bar.ax] = bar.mappable
            return bar.ax

        colors = self._bars[self._once((place, colormap, unit), make)]
        if colors.get_clim() != limits:
            colors.set_norm(Normalize(*limits))

    def _once(self, key: Hashable, make: Callable[[], Axes]) -> Axes:
        self._kept[key] = self.add_axes(self._spare.pop(key)) if key in self._spare else make()
        return self._kept[key]

    def pixels(self) -> Image.Image:
        """Draw the page. The result is overwritten by the next call."""
        canvas = self.canvas if isinstance(self.canvas, FigureCanvasAgg) else FigureCanvasAgg(self)
        renderer = canvas.get_renderer()
        kept = list(self._kept.values())
        for ax in kept:
            ax.apply_aspect()
        ruled = [ax for ax in kept if ax.axison]
        scales = [*(ax.xaxis for ax in ruled), *(ax.yaxis for ax in ruled)]  # y changes more often
        looks, same = [_look(axis) for axis in scales], 0
        while same < min(len(looks), len(self._scales)) and looks[same] == self._scales[same][0]:
            same += 1
        del self._scales[same:]
        if same:
            canvas.restore_region(self._scales[-1][1])
        else:
            np.asarray(renderer.buffer_rgba())[:] = 255
        for axis, look in zip(scales[same:], looks[same:], strict=True):
            axis.draw(renderer)
            self._scales.append((look, canvas.copy_from_bbox(self.bbox)))
        drawn = [self.patch, *scales, *(ax.patch for ax in kept)]
        for part in drawn:
            part.set_visible(False)
        try:
            self.draw(renderer)
        finally:
            for part in drawn:
                part.set_visible(True)
        return Image.fromarray(np.asarray(renderer.buffer_rgba()))


def _wipe(ax: Axes, place: Rectangle) -> None:
    for part in (*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images, ax.get_legend()):
        if part:
            part.remove()
    ax.containers.clear()
    ax.set_prop_cycle(None)
    ax.set_position(place)
    ax.set_aspect("auto", anchor="C")
    ax.set_xscale("linear")  # which also brings back the usual ticks
    ax.set_yscale("linear")
    ax.relim()
    ax.set_xlim(0, 1, auto=True)
    ax.set_ylim(0, 1, auto=True)
    ax.grid(True)
    ax.set_axis_on()


def _look(axis: Axis) -> Hashable:
    """Return all that decides the pixels of a plain plot's scale."""
    ticks = axis.get_majorticklocs()
    formatter = axis.get_major_formatter()
    return (
        axis.axes.bbox.bounds,
        (*axis.get_view_interval(), axis.get_scale(), axis.get_label_text()),
        (*ticks, *formatter.format_ticks(list(ticks)), formatter.get_offset()),
        (*axis.get_minorticklocs(), axis.get_tick_params().get("gridOn")),
    )
