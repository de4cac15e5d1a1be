"""Every lecture's explorers, against the same panels through ``interact`` and pyplot.

Both are timed inside the lecture's kernel, until the new picture has been sent. The browser's part
is in the benchmark ``explorer``.
"""

import itertools
import json
from collections.abc import Iterator
from pathlib import Path

import ipywidgets
import matplotlib.pyplot as plt
from nbformat import v4

from benchmarks._measure import Row, seconds, speed, verdict
from labkit.course import _notebook, _paths, _run
from labkit.show import _explorer, _style
from labkit.show._figure_cache import ReusedFigure
from labkit.show._panels import Picture

IN_KERNEL = f"""
%matplotlib inline
import sys; sys.path.insert(0, {str(Path(__file__).parents[1])!r})
import benchmarks.redraws; benchmarks.redraws.time_each()
"""
LISTED, LEAST, MEDIAN = 5, 2.5, 5


def run() -> Iterator[Row]:
    times: dict[str, list[float]] = {}
    for path in _paths.shipped("lectures"):
        lecture = _notebook.read(path)
        lecture.cells.append(v4.new_code_cell(IN_KERNEL))
        _run.execute(lecture, path.parent, _run.COURSE_DEFAULTS, store_widget_state=True)
        found = json.loads(lecture.cells[-1].outputs[-1].text)
        times |= {f"{path.stem[:2]} {name}": pair for name, pair in found.items()}
    for name in sorted(times, key=lambda name: -times[name][0])[:LISTED]:
        yield speed(f"Slowest: {name}", times[name][0], "interact", times[name][1], LEAST)
    ratios = sorted((theirs / ours, name) for name, (ours, theirs) in times.items())
    for _, name in ratios[:LISTED]:
        yield speed(f"Closest: {name}", times[name][0], "interact", times[name][1], LEAST)
    span = f"{ratios[0][0]:.2f}x to {ratios[-1][0]:.0f}x, median {ratios[len(ratios) // 2][0]:.1f}x"
    is_met = ratios[0][0] >= LEAST and ratios[len(ratios) // 2][0] >= MEDIAN
    met = verdict(f"{LEAST}x, median {MEDIAN}x", is_met)
    yield Row(f"All {len(times)} explorers", "", "interact", "", span, met)


def time_each() -> None:
    """In a lecture's kernel, print our time and the peer's for each explorer."""
    print(json.dumps({name: _rivals(explorer) for name, explorer in _explorer.LIVE.items()}))


def _rivals(explorer: _explorer.Explorer) -> list[float]:
    """Both go back and forth on the first control, and no frame is remembered."""
    drawn, control = [], next(iter(explorer.controls.values()))
    control.widget.unobserve(explorer.redraw, "value")
    first = control.widget.value
    positions = itertools.cycle(
        [first + 1 if first + 1 < len(control.values) else first - 1, first]
    )

    def theirs() -> None:
        _with_pyplot(explorer)
        drawn.append(True)

    def ours() -> None:
        control.widget.value = next(positions)
        explorer.frame.cache_clear()
        explorer.redraw()

    times = seconds(ours, ipywidgets.interactive(theirs).update)
    if explorer.message.value or not drawn:  # both would hide an error, and look fast
        raise RuntimeError(f"{explorer.function.__name__} failed to draw.")
    return times


def _with_pyplot(explorer: _explorer.Explorer) -> None:
    """Run the same function, and draw its panels at the same size and in the same style."""
    page = explorer.layout()
    with _style.styled():
        size = (page.width / _style.DPI, page.height / _style.DPI)
        figure = plt.figure(
            figsize=size, FigureClass=ReusedFigure
        )  # which fields ask for a color bar
        for place in page.places:
            panel, bottom = place.panel, page.height - place.top - place.height
            left, width = place.left / page.width, place.width / page.width
            ax = figure.add_axes((left, bottom / page.height, width, place.height / page.height))
            ax.set_title(panel.title)
            if isinstance(panel, Picture):
                low, high = panel.limits or (0, 255)
                shown = ax.imshow(panel.pixels, panel.colormap, vmin=low, vmax=high)
                ax.set_axis_off()
                if panel.colorbar:
                    figure.colorbar(shown, label=panel.unit)
            else:
                panel.draw(ax)
        plt.show()
