import numpy as np
import pytest
from scipy import signal

from labkit.coding import metrics


def test_padding_turns_the_circular_convolution_into_the_linear_one(lecture):
    assert lecture.by_dft([4, 0, 0, 8], [0.5, 0.5], 4) == pytest.approx([6, 2, 0, 4])
    x, h = np.arange(9.0) ** 2, [1, -2, 5]
    assert lecture.by_dft(x, h, 11) == pytest.approx(signal.convolve(x, h))


def test_the_steeper_the_filter_the_more_it_overshoots(lecture):
    assert lecture.overshoots["Ideal"] == pytest.approx(0.09, abs=0.005)
    assert lecture.overshoots["Butterworth, n = 2"] == pytest.approx(0.034, abs=0.003)
    assert lecture.overshoots["Gaussian"] < 1e-6


def test_the_gaussian_and_the_butterworth_filter_are_the_libraries(lecture):
    assert abs(lecture.by_scipy - lecture.filtered(lecture.A, lecture.gaussian(0.05))).max() < 0.1
    ours = lecture.filtered(lecture.A, lecture.butterworth(0.05), 32, "edge")
    assert np.allclose(lecture.by_skimage, ours, atol=1e-6)


def test_the_hum_is_found_and_a_notch_beats_every_low_pass(lecture):
    assert np.abs(lecture.peak) == pytest.approx([0.11, 0.047], abs=0.002)
    A = lecture.A
    assert metrics.psnr(A, lecture.quiet) > metrics.psnr(A, lecture.blurred) + 5


def test_notches_help_a_low_pass_on_the_print_and_lose_alone(lecture):
    scan, low, notched = (
        metrics.psnr(lecture.A, lecture.descreened[name])
        for name in ("The scan", "Best low-pass", "With notches")
    )
    assert scan + 8 < low < notched
    alone = (
        lecture.filtered(lecture.scan, lecture.notches(lecture.spots, w)) for w in (0.05, 0.07)
    )
    assert max(metrics.psnr(lecture.A, x) for x in alone) < notched


def test_the_homomorphic_filter_evens_out_the_ink_as_well(lecture):
    def ratio(x):
        return x[75:150, 30:130].std() / x[260:340, 330:430].std()

    assert ratio(lecture.plain) > 1.8
    assert ratio(lecture.even) == pytest.approx(1, abs=0.3)
