"""Arrays that are samples of a function, shown over axes with units."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from labkit.arrays import Floats, as_floats, as_samples
from labkit.show._output import emit
from labkit.show._panels import Drawing
from labkit.show._pictures import color_scale
from labkit.show._style import COLORS

_BAR, _BAR_ROOM = 11, 68  # pixels
_DECIBELS = 65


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
    ``images``. With ``square``, a unit is as long on both axes. ``regions`` maps a label to
    the x at which its stretch begins; the last entry only ends the one before.
    """
    across, up = as_samples(x, "x"), as_samples(y, "y")
    named = values if isinstance(values, Mapping) else {"": values}
    arrays = {str(title): as_floats(v, str(title) or "values").copy() for title, v in named.items()}
    for title, array in arrays.items():
        if array.shape != (len(up), len(across)):
            raise ValueError(
                f"{title or 'values'} is {array.shape}, but y and x give {len(up), len(across)}."
            )
    colormap, (low, high) = color_scale(list(arrays.values()), limits, signed, colormap)

    def draw(ax: Axes, array: Floats, is_last: bool) -> None:
        look: dict[str, Any] = {"vmin": low, "vmax": high, "aspect": "equal" if square else "auto"}
        shown = ax.imshow(
            array, colormap, origin="lower", extent=(*_ends(across), *_ends(up)), **look
        )
        ax.set(xlabel=xlabel, ylabel=ylabel)
        ax.grid(False)
        _label(ax, regions or {})
        # Every panel gives up some room, so that all keep one size.
        box, pixel = ax.get_position(original=True), 0.01 / ax.figure.bbox.width * ax.figure.dpi
        room = _BAR_ROOM * pixel if unit else 0
        ax.set_position((box.x0, box.y0, box.width - room, box.height))
        if unit and is_last:
            box = ax.get_position()
            bar = ax.figure.add_axes((box.x1 + 8 * pixel, box.y0, _BAR * pixel, box.height))
            ax.figure.colorbar(shown, cax=bar).set_label(unit, size=11, labelpad=2)

    panels = [
        Drawing(
            functools.partial(draw, array=array, is_last=n == len(arrays)),
            title,
            f"{unit or 'values'} over {xlabel} and {ylabel}",
            is_photographic=True,
        )
        for n, (title, array) in enumerate(arrays.items(), 1)
    ]
    emit(panels, name, caption, columns)


def spectrogram(
    clips: ArrayLike | Mapping[Any, ArrayLike],
    rate: int,
    bandwidth: float = 300,
    *,
    highest: float = np.inf,
    **options: Any,
) -> None:
    """Show the spectrogram of a clip, or of each in a dictionary, up to ``highest`` Hz.

    The other options are those of ``field``.
    """
    from labkit.speech import stft  # SciPy's signal package is slow to load

    named = clips if isinstance(clips, Mapping) else {"": clips}
    longest = max(len(as_samples(s)) for s in named.values())
    padded = {title: np.pad(s, (0, longest - np.size(s))) for title, s in named.items()}
    results = {title: stft.spectrogram(s, rate, bandwidth) for title, s in padded.items()}
    top = max(result.decibels.max() for result in results.values())
    seconds, hertz, _ = next(iter(results.values()))
    defaults: dict[str, Any] = {
        "xlabel": "time (s)",
        "ylabel": "frequency (kHz)",
        "unit": "dB",
        "limits": (top - _DECIBELS, top),
        "colormap": "gray_r",
        "square": False,
        "columns": 1,
    }
    levels = {title: result.decibels[hertz <= highest] for title, result in results.items()}
    field(seconds, hertz[hertz <= highest] / 1000, levels, **{**defaults, **options})


def _label(ax: Axes, regions: Mapping[str, float]) -> None:
    along, starts = ax.get_xaxis_transform(), list(regions.values())
    for x in starts:
        ax.axvline(x, color=COLORS[0], lw=0.8)
    for label, start, end in zip(regions, starts, starts[1:], strict=False):
        backing = {"fc": "white", "ec": "none", "pad": 1}
        ax.text((start + end) / 2, 0.92, label, ha="center", transform=along, bbox=backing)


def _ends(centers: Floats) -> tuple[float, float]:
    half = (centers[-1] - centers[0]) / (2 * len(centers) - 2) if len(centers) > 1 else 0.5
    return centers[0] - half, centers[-1] + half
