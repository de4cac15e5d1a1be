import numpy as np
import pytest

from labkit.coding import metrics


def test_the_pyramid_and_both_transforms_give_the_picture_back(lecture):
    A = lecture.A
    assert np.allclose(lecture.rebuilt, A)
    c = lecture.forward(A, lecture.haar)
    assert np.sum(c**2) == pytest.approx(np.sum((1.0 * A) ** 2))
    assert np.allclose(lecture.inverse(c, lecture.unhaar), A)
    assert np.array_equal(lecture.inverse(lecture.whole, lecture.unlift), A)


def test_lifting_is_the_filter_pair_and_is_jpeg_2000s(lecture):
    s, d = np.split(lecture.lift(np.eye(16), whole=False), 2)
    assert s[4, 6:11] * 8 == pytest.approx([-1, 2, 6, 2, -1])
    assert d[4, 8:11] * 2 == pytest.approx([-1, 2, -1])
    assert np.array_equal(lecture.theirs, lecture.ours.clip(0, 255))


def test_the_klt_wins_with_fixed_places_and_the_dct_is_close(lecture):
    klt, dct, haar = (lecture.zonal[name][1:32] for name in ("KLT", "DCT", "Haar"))
    assert (klt >= dct - 1e-9).all()
    assert 0 < np.mean(klt - dct) < 0.6
    assert dct.mean() > haar.mean()


def test_the_wavelet_coder_beats_jpeg_and_haar(lecture):
    at = {name: np.interp(0.5, *curve) for name, curve in lecture.curves.items()}
    assert at["5/3 wavelet"] > max(at["JPEG"], at["Haar"])


def test_shifting_helps_and_beats_the_best_blur(lecture):
    noisy, blurred, once, spun = (
        metrics.psnr(lecture.A, lecture.cleaned[name])
        for name in ("Noisy", "Best Gaussian blur", "Thresholded", "Mean of 16 shifts")
    )
    assert noisy + 3 < once < spun - 1
    assert blurred < spun
    assert lecture.sigma == pytest.approx(20, rel=0.15)
