"""A figure that is drawn on used axes equals one that is drawn on new ones."""

import itertools

import numpy as np
from PIL import ImageChops

from labkit import data, show
from labkit.coding import quantize
from labkit.show import _explorer, _output, _panels, _render

X = np.arange(1, 41)
PLOTS = [
    lambda: show.plot(X, np.sin(X), xlabel="x", ylim=(-3, 3), regions={"a": 2, "": 9}),
    lambda: show.plot(X, {"a": X**2, "b": X}, log="xy", ylabel="y", marks={"m": 4}),
    lambda: show.plot(X / 7, 1e7 * X, xticks=[1, 4], style="dots"),
    lambda: show.plot(X / 7, X),
    lambda: show.histogram([1, 5, 2]),
    lambda: show.histogram(data.gray("coins"), xlim=(9, 99)),
    lambda: show.quantizer(quantize.uniform(4), np.ones(256)),
    lambda: show.quantizer(quantize.uniform(4)),
    lambda: show.field(X, X, np.outer(X, X), unit="u"),
    lambda: show.field(X, X, 1e-7 * np.outer(X, X - 9), unit="u"),
    lambda: show.field(X, X, -np.outer(X, X), unit="v", square=False),
    lambda: show.poles({"z": [0.5j]}),
    lambda: show.draw(lambda ax: (ax.plot(X), ax.invert_yaxis(), ax.tick_params(rotation=45))),
]


def test_any_plot_may_follow_any_other():
    layouts = []
    for plot in PLOTS:
        with _output.collecting() as panels:
            plot()
        layouts.append(_panels.arrange(panels))
    fresh, figures = [_render.raster(layout) for layout in layouts], {}
    for pair in itertools.combinations_with_replacement(range(len(PLOTS)), 2):
        for n in pair:
            again = _render.raster(layouts[n], figures=figures)
            assert not ImageChops.difference(again, fresh[n]).getbbox(), pair


def test_a_frame_is_remembered_until_a_cell_runs(monkeypatch):
    calls, shell = [], type("Shell", (), {"execution_count": 1})
    monkeypatch.setattr(_explorer, "get_ipython", lambda: shell)

    def gray(k=0):
        calls.append(k)
        return np.full((4, 4), k)

    slider = _explorer.Explorer(gray, {"k": (0, 5)}, None).controls["k"].widget
    for k in (1, 2, 1, 2):
        slider.value = k
    shell.execution_count = 2
    slider.value = 1
    assert calls == [1, 2, 1]
