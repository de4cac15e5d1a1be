import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage, signal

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
