import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage, signal

from labkit.image import _convolving, filters
from labkit.image.filters import convolve

small = arrays(np.int16, array_shapes(min_dims=2, max_dims=2, max_side=6))


def test_homework_v():
    C = convolve([[0, 4, 4], [-2, 1, 3], [5, 1, 1]], [[-1, 3, 4], [1, 2, 2], [-3, 2, 6]])
    assert C.tolist() == [
        [0, -4, 8, 28, 16],
        [2, -3, 4, 29, 20],
        [-7, -1, 19, 47, 34],
        [11, 4, -6, 16, 20],
        [-15, 7, 29, 8, 6],
    ]


def test_bytes_do_not_wrap_and_same_aligns_as_conv2():
    assert convolve(np.uint8([200, 200]), np.uint8([1, 1])).tolist() == [200, 400, 200]
    assert convolve([1, 2, 3], [1, 1], "same").tolist() == [3, 5, 3]


@given(small, small)
def test_full_equals_scipy_and_commutes(A, h):
    assert_array_equal(convolve(A, h), signal.convolve2d(A.astype(int), h.astype(int)))
    assert_array_equal(convolve(A, h), convolve(h, A))


@given(small, small, st.sampled_from([("zero", "constant"), ("edge", "nearest"), ("wrap", "wrap")]))
def test_same_equals_ndimage_at_every_boundary(A, h, names):
    expected = ndimage.convolve(A.astype(float), h.astype(float), mode=names[1])
    assert_array_equal(convolve(A, h, "same", names[0]), expected)


@pytest.mark.parametrize("top", [2, 256, 2**21])
def test_large_kernels_stay_exact_for_whole_numbers(top):
    rng = np.random.default_rng(0)
    A, h = rng.integers(0, top, (90, 70)), rng.integers(-top, top, (41, 50))
    for mode in ("full", "valid"):
        assert_array_equal(convolve(A, h, mode), signal.convolve2d(A, h, mode))
    assert_allclose(convolve(A / 3, h), signal.convolve2d(A, h) / 3, atol=1e-10 * top**2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((np.zeros((4, 4, 3)), [1]), "to_gray"),
        (([1, np.nan], [1]), "NaN"),
        (([1], []), "kernel is empty"),
        (([1], [1], "middle"), '"full", "same", "valid"'),
        (([1], [1], "same", "mirror"), '"zero", "edge", "wrap"'),
        (([1], [1, 1], "valid"), "within the image"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        convolve(*arguments)


F = np.pad(np.ones((4, 4)), ((2, 0), (2, 0)))  # the source's picture, with its top row first


def test_the_three_printed_examples():
    smoothed = convolve(F, np.outer([1, 2, 1], [1, 2, 1]), "same", "edge")
    rows = [[0] * 6, [0, 1, 3, 4, 4, 4], [0, 3, 9, 12, 12, 12], *[[0, 4, 12, 16, 16, 16]] * 3]
    assert smoothed.tolist() == rows
    high = [[0] * 6, [0, -1, -2, -3, -3, -3], [0, -2, 5, 3, 3, 3], *[[0, -3, 3, 0, 0, 0]] * 3]
    assert convolve(F, np.pad([[8]], 1, constant_values=-1), "same", "edge").tolist() == high
    assert_allclose(filters.unsharp(F, 2.5), F + 2.5 * np.array(high) / 9, atol=1e-12)


def test_a_grating_is_scaled_by_the_frequency_response():
    h, (m, n) = np.random.default_rng(0).normal(size=(4, 3)), np.indices((12, 12))
    phase = 0.7 * n - 1.9 * m
    expected = (filters.frequency_response(h, 0.7, -1.9) * np.exp(1j * phase)).real
    assert_allclose(convolve(np.cos(phase), h, "same")[3:-3, 3:-3], expected[3:-3, 3:-3])


def test_sobel_equals_scipys():
    A = np.random.default_rng(0).integers(0, 256, (6, 9))
    for slope, axis in zip(filters.sobel(A), (1, 0), strict=True):
        assert_array_equal(8 * slope, ndimage.sobel(A, axis, mode="nearest"))


@pytest.mark.parametrize("size", [(20, 31), (70, 3), (2, 2)])
def test_tiles_and_runs_of_rows_join_without_a_seam(size, monkeypatch):
    monkeypatch.setattr(_convolving, "_RUN", 1)
    monkeypatch.setattr(_convolving, "_FFT_COST", 0)
    monkeypatch.setattr(_convolving, "_SIGNAL_FFT_COST", 0)
    rng = np.random.default_rng(0)
    A, h = rng.integers(0, 256, (300, 530)), rng.integers(-9, 9, size)
    for boundary, theirs in {"zero": "fill", "wrap": "wrap"}.items():
        assert_array_equal(
            convolve(A, h, "full", boundary), signal.convolve2d(A, h, "full", theirs)
        )


@pytest.mark.parametrize(
    ("shape", "kernel"), [((700, 650), (17, 30)), ((1, 9000), (1, 400)), ((9000, 2), (400, 1))]
)
@pytest.mark.parametrize("kind", [np.uint8, np.float32])
def test_tiles_meet_without_a_seam(shape, kernel, kind, monkeypatch):
    monkeypatch.setattr(_convolving, "_slide", None)
    rng = np.random.default_rng(0)
    A, h = (255 * rng.random(shape)).astype(kind), rng.normal(size=kernel)
    assert_allclose(convolve(A, h), signal.fftconvolve(A.astype(float), h), atol=1e-8)
