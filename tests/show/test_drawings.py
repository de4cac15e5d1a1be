"""Sketches, sounds and color planes, judged by what is on their axes."""

import numpy as np
import pytest

from labkit import show
from labkit.image import rank
from labkit.show import _output, _panels, _render


def axes_of(function, *arguments, **options):
    with _output.collecting() as panels:
        function(*arguments, **options)
    return _render._axes_figure(_panels.arrange(panels), 100).axes[0]


def test_a_spectrum_has_each_tone_at_its_frequency_and_level():
    t = np.arange(800) / 8000
    clips = {"loud": np.sin(2 * np.pi * 1000 * t), "soft": 0.1 * np.sin(2 * np.pi * 2500 * t)}
    lines = axes_of(show.spectrum, clips, 8000).lines
    peaks = [line.get_xydata()[line.get_ydata().argmax()] for line in lines]
    np.testing.assert_allclose(peaks, [(1, 0), (2.5, -20)], atol=0.01)


@pytest.mark.parametrize(("samples", "unit", "end"), [(81, "(ms)", 10), (8001, "(s)", 1)])
def test_a_waveform_picks_its_unit_of_time(samples, unit, end):
    ax = axes_of(show.waveform, np.zeros(samples), 8000)
    assert unit in ax.get_xlabel()
    assert ax.lines[0].get_xdata()[-1] == pytest.approx(end)


def test_a_pole_outside_the_circle_stays_in_view():
    ax = axes_of(show.poles, [0.5, -3 + 1j])
    assert ax.lines[-1].get_xydata().tolist() == [[0.5, 0], [-3, 1]]
    assert ax.get_xlim()[0] < -3


def test_a_color_plane_draws_the_border_between_cells():
    def by_red(plane):
        return plane[..., 0] >= 100

    ax = axes_of(show.color_plane, np.zeros((2, 2, 3), int), [[9, 9, 9]], cells=by_red)
    red, green = ax.lines[0].get_data()
    assert (set(red), len(green)) == ({99}, 255)


def test_a_sketch_keeps_circles_round():
    ax = axes_of(show.sketch, lines=[[0, 10], [0, 1j]])
    origin, corner = ax.transData.transform([(0, 0), (1, 1)])
    assert np.ptp(corner - origin) < 1e-6


def test_a_sketch_keeps_text_as_text(shown):
    show.sketch(boxes={r"$\nonsense$": 0}, labels={"<b>": 3}, arrows=[[r"$\nonsense$", 2]])
    assert shown[0]["text/plain"] == r"(sketch with $\nonsense$, <b>)"


def test_a_matrix_can_be_shaded_as_a_picture(shown):
    show.matrix([[0, 7]], white=7)
    page = shown.pixels()[..., 0]
    assert (page[14, page.shape[1] // 2 - 40], page[14, page.shape[1] // 2 + 40]) == (0, 255)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: show.sketch(), "empty"),
        (lambda: show.sketch(boxes={"gain": 0}, arrows=[["gian", 1]]), '"gain"'),
        (lambda: show.sketch(lines=[[0, np.nan]]), "NaN"),
        (lambda: show.waveform({}, 8000), "dictionary is empty"),
        (lambda: show.color_plane(np.zeros((2, 2, 3), int), [1, 2, 3]), "one color in each row"),
        (lambda: show.matrix([[1]], white=0), "white"),
    ],
)
def test_bad_input_names_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_plot_needs_no_x_and_a_bad_argument_gets_one_line(shown):
    show.plot([1, 3, 2])
    show.plot(None, [1, 3, 2])
    assert shown[0] == shown[1]
    for bad in (lambda: show.plot(["a"]), lambda: show.image([1, 2]), lambda: rank.median([1], 2)):
        with pytest.raises(ValueError) as caught:
            bad()
        assert caught.value._render_traceback_() == [str(caught.value)]
