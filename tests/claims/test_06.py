import numpy as np
import pytest

from labkit.image import filters


def test_the_lectures_filter_is_scipys_under_every_rule(lecture):
    for ours, theirs in lecture.pairs:
        assert ours == pytest.approx(theirs)


def test_measured_gains_follow_the_formulas(lecture):
    theory = dict(zip(lecture.kernels, lecture.theory, strict=True))
    for name, h in lecture.kernels.items():
        measured = [lecture.gain(h, mu) for mu in lecture.some]
        assert measured == pytest.approx(
            np.interp(lecture.some, lecture.mu, theory[name]), abs=1e-3
        )


def test_the_box_reverses_stripes_strongly_the_hann_window_weakly_and_the_gaussian_not(lecture):
    lowest = {
        name: filters.frequency_response(h, lecture.mu).real.min()
        for name, h in lecture.wide.items()
    }
    expected = {"box of 15": -0.22, "Hann window of 29": -0.027, "Gaussian, σ = 5": 0}
    assert lowest == pytest.approx(expected, abs=0.004)


def test_the_detail_of_the_bell_is_a_laplacian(lecture):
    w = np.array([0.05, 0.1])
    assert filters.frequency_response(lecture.laplacian, w).real == pytest.approx(-(w**2), rel=0.01)
    detail = 1 - filters.frequency_response(lecture.bell, w).real
    assert detail == pytest.approx(w**2 / 4, rel=0.01)


def test_smoothing_leaves_six_sixteenths_of_the_noise(lecture):
    assert lecture.left == pytest.approx(20 * 6 / 16, rel=0.02)


def test_scipys_sobel_is_eight_times_ours(lecture):
    assert lecture.their_sobel == pytest.approx(8 * lecture.across)
