import numpy as np
import pytest
from scipy import signal
from skimage import restoration

from labkit.coding import metrics


def test_the_formula_is_the_transform_of_the_kernel(lecture):
    u = np.fft.fftfreq(64)
    assert abs(lecture.H(u, 0)) == pytest.approx(abs(np.fft.fft(lecture.h[0], 64)), abs=1e-9)


def test_the_inverse_filter_harms_and_the_wiener_filter_helps(lecture):
    blurred, inverse, wiener = (
        metrics.psnr(lecture.f, x) for x in (lecture.g, lecture.inverted, lecture.restored)
    )
    assert inverse + 10 < blurred < wiener - 1


def test_each_better_boundary_does_better(lecture):
    none, faded, estimated = (
        metrics.psnr(lecture.f, lecture.borders[name])
        for name in ("No margin", "A fading margin", "An estimated margin")
    )
    assert none + 1 < faded < estimated


def test_richardson_lucy_stays_positive_beats_the_linear_filter_and_then_gets_worse(lecture):
    assert lecture.lucy.min() >= 0 > lecture.linear.min()
    assert metrics.mse(lecture.sky, lecture.lucy) < metrics.mse(lecture.sky, lecture.linear)
    assert 0 < np.argmin(lecture.errors) < len(lecture.errors) / 2
    assert lecture.errors[-1] > 1.2 * min(lecture.errors)


def test_the_clock_moved_by_about_36_pixels(lecture):
    assert 35 <= lecture.L_found <= 37


def test_ours_are_the_libraries(lecture):
    assert np.allclose(lecture.theirs, lecture.ours)
    assert lecture.their_ssim == pytest.approx(lecture.ssim(lecture.f, lecture.g))
    g, h = lecture.counts, lecture.bell
    *_, ours = lecture.richardson_lucy(g, h, 2)
    theirs = restoration.richardson_lucy(g, h, 2, clip=False)
    inner = np.s_[30:-30, 30:-30]
    assert signal.convolve(ours, np.pad([[1]], 6), "valid")[inner] == pytest.approx(theirs[inner])
