import numpy as np
import pytest
from skimage import metrics as reference

from labkit import data
from labkit.coding import metrics


def test_agrees_with_scikit_image():
    a, b = data.gray("camera"), data.gray("brick")
    assert metrics.mse(a, b) == pytest.approx(reference.mean_squared_error(a, b))
    assert metrics.psnr(a, b) == pytest.approx(reference.peak_signal_noise_ratio(a, b))
    assert metrics.psnr(a / 255, b / 255, peak=1) == pytest.approx(metrics.psnr(a, b))


def test_bytes_do_not_wrap_around():
    assert metrics.mse(np.uint8([0]), np.uint8([16])) == 256
    assert metrics.psnr([0], [255], peak=np.uint8(255)) == 0


def test_snr_uses_the_variance_and_not_the_mean_square():
    assert metrics.snr([90, 110], [91, 111]) == pytest.approx(20)


def test_limits():
    assert metrics.psnr([3, 4], [3, 4]) == metrics.snr([3, 3], [3, 3]) == np.inf
    assert metrics.snr([3, 3], [3, 4]) == -np.inf


def test_shapes_are_not_broadcast():
    with pytest.raises(ValueError, match=r"\(2, 2\).*\(2,\)"):
        metrics.mse(np.ones((2, 2)), np.ones(2))
