"""Arguments that are right, but of a type or size that no lecture uses."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from labkit import data, show
from labkit.coding import entropy, vq
from labkit.image import blocks, jpeg, palette, tomography
from labkit.show import _controls, _insets, _output, _render
from labkit.show._panels import arrange
from labkit.speech import stft


def panels(function, *arguments, **options):
    with _output.collecting() as made:
        function(*arguments, **options)
    return made


def drawn(*call, **options):
    return np.asarray(_render.raster(arrange(panels(*call, **options))))


def test_small_integer_types_do_not_overflow():
    assert_array_equal(tomography.circle(np.int16(512)), tomography.circle(512))
    assert_array_equal(tomography.ramp_kernel(np.uint8(255)), tomography.ramp_kernel(255))
    assert_array_equal(blocks.dct_matrix(np.uint8(128)), blocks.dct_matrix(128))
    code = entropy.canonical_code(dict(enumerate(np.uint8([1, 2, 9, 9]))))
    assert list(code.values()) == ["0", "10", "110000000", "110000001"]


def test_long_vectors_lists_and_bytearrays_are_taken():
    assert vq.nearest(np.eye(2, 1024), np.eye(2, 1024)[::-1]).tolist() == [1, 0]
    assert blocks.decode(bytearray(blocks.encode_truncated([[0, 9]], 2))).tolist() == [[0, 9]]
    for rule in (palette.median_cut, palette.variance_cut, palette.principal_axis):
        assert abs(rule([[0, 0, 0], [9, 0, 0]], [1, 1]).offset) == 4.5
        with pytest.raises(ValueError, match="3 x 3 colors"):
            rule(np.eye(3, 2), np.ones(3))


def test_a_long_spectrogram_misses_no_click_and_silence_is_white():
    clicks = (np.eye(1, 200_000, n)[0] for n in (1000, 1033, 1050))
    peaks = [stft.spectrogram(click, 8000).decibels.max() for click in clicks]
    assert np.ptp(peaks) < 7
    page = drawn(show.spectrogram, np.zeros(800), 8000)
    assert np.median(page) == 255


def test_limits_may_be_arrays():
    A, ends = data.gray("camera", max_side=32), np.array([0, 4])
    assert_array_equal(drawn(show.image, A, limits=ends), drawn(show.image, A, limits=(0, 4)))
    given = (drawn(show.plot, [1, 2], xlim=each, ylim=each) for each in (ends, (0, 4)))
    assert_array_equal(*given)


def test_a_control_starts_at_a_default_that_is_equal_to_its_value():
    rates = {"low": 4000, "high": int("8000")}
    control = _controls.controls_for(lambda rate=8000: 0, {"rate": rates})["rate"]
    assert control.widget.label == "high"


def test_one_pictures_inset_finds_its_detail_and_not_its_edge():
    A = np.full((64, 64), 200)
    A[40:44, 41:44:2] = 150
    box = _insets.inset_box(8, [A])
    assert (A[box.top : box.top + 8, box.left : box.left + 8] == 150).sum() == 8


def test_a_matrix_keeps_its_digits():
    assert panels(show.matrix, [[1234567, 12345.67]])[0].description == "matrix 1234567 12345.67"


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (show.matrix, ([[1j]],), "complex"),
        (show.matrix, ({},), "empty"),
        (show.histogram, ({},), "empty"),
        (show.table, ({"a": 1},), "must be a list"),
        (jpeg.quantize, ([[200]], 0), "positive"),
    ],
)
def test_a_wrong_one_is_named(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(*arguments)
