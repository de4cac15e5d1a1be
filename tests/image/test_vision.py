import numpy as np
import pytest
from numpy.testing import assert_allclose
from skimage import color

from labkit.image import vision


def test_luminous_efficiency_follows_the_cie_table():
    table = {450: 0.038, 500: 0.323, 555: 1.0, 600: 0.631, 650: 0.107, 700: 0.0041}
    assert_allclose(vision.luminous_efficiency(list(table)), list(table.values()), atol=0.01)
    nm = np.arange(380, 781)
    assert vision.luminance(nm, nm == 555) == pytest.approx(683, rel=0.005)


def test_light_and_lightness_equal_scikit_images():
    levels = np.arange(256)
    gray = np.repeat(levels[:, None] / 255, 3, axis=1)
    assert_allclose(vision.to_light(levels), color.rgb2xyz(gray)[:, 1], atol=1e-6)
    assert_allclose(vision.lightness(vision.to_light(levels)), color.rgb2lab(gray)[:, 0], atol=1e-3)
    assert_allclose(vision.from_light(vision.to_light(levels)), levels, atol=1e-9)


def test_the_curves_peak_where_they_are_published_to():
    f = np.arange(0, 60, 0.1)
    assert f[vision.contrast_sensitivity(f).argmax()] == pytest.approx(8, abs=0.2)
    assert 7 < f[vision.flicker_sensitivity(f).argmax()] < 11
    assert_allclose(sum(vision.channel(f[10:320], 2**k) for k in range(6)), 1)


def test_the_point_spread_is_the_transform_of_the_low_pass_curve():
    response = np.abs(np.fft.rfft2(vision.point_spread(60), (240, 240))[0])
    expected = vision.contrast_sensitivity(np.arange(121) / 4, low_pass=True)
    # The far tail is cut off. Within a square of half side R, the whole kernel has this share:
    R = 12.5 * 2 * np.pi * (0.525 * np.log(11) + 3.91) / 60
    share = 2 / np.pi * np.arctan(R**2 / np.sqrt(1 + 2 * R**2))
    assert_allclose(share * response[8:], expected[8:], atol=0.015)  # the cut also ripples


def test_the_error_counts_tone_in_full_and_fades_with_distance():
    flat = np.full((400, 400), 100, np.uint8)
    assert vision.perceptual_error(flat, flat - 10) == pytest.approx(10, rel=0.02)
    noisy = flat + np.random.default_rng(0).normal(0, 10, flat.shape)
    errors = [vision.perceptual_error(flat, noisy, ppd) for ppd in (15, 30, 60)]
    assert 10 > errors[0] > errors[1] > errors[2] > 0
    with pytest.raises(ValueError, match="one shape"):
        vision.perceptual_error(flat, flat[1:])
    with pytest.raises(ValueError, match="pixels_per_degree must be positive"):
        vision.seen(flat, 0)
