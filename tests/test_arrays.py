from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from PIL import Image

from labkit import arrays, data


@given(st.floats(-1e9, 1e9) | st.integers(-999, 999).map(lambda n: n / 2))
@example(0.49999999999999994)
def test_rounding_is_that_of_exact_decimals(x):
    exact = int(Decimal(x).quantize(Decimal(1), ROUND_HALF_UP))
    assert arrays.round_half_away(x) == exact
    assert arrays.to_uint8(x) == min(max(exact, 0), 255)


@pytest.mark.parametrize("dtype", [*np.typecodes["AllInteger"], "f", "d"])
def test_whole_numbers_of_any_type_are_gray_levels(dtype):
    x = np.array([[0, 127]], dtype)
    for converted in (arrays.as_gray(x), arrays.to_uint8(x)):
        assert converted.dtype == np.uint8
        assert converted.tolist() == [[0, 127]]


def test_gray_is_pillows_luma():
    rgb = data.color("cat")
    difference = arrays.to_gray(rgb) - np.asarray(Image.fromarray(rgb).convert("L"), int)
    assert np.abs(difference).max() <= 1
    assert np.mean(difference != 0) < 0.002  # Pillow's fixed-point weights differ at ties


@pytest.mark.parametrize(
    ("bad", "advice"),
    [
        ([[0.2, 0.9]], r"0\.\.1 picture.*to_uint8\(255 \* image\)"),
        ([[np.nan]], "NaN"),
        (np.zeros((2, 2, 3)), r"color picture.*to_gray"),
        ([[-1, 300]], "from -1 to 300.*normalize"),
        ([[1.5, 20]], "fractions"),
        ([[True]], "True and False"),
        ([[1j]], "complex"),
        ([[1], [1, 2]], "different lengths"),
        ("photo.jpg", r"data\.gray"),
        (np.zeros((0, 4)), "empty"),
        ([1, 2], "rows and columns"),
    ],
)
def test_what_is_no_gray_picture_is_named(bad, advice):
    with pytest.raises(ValueError, match=advice):
        arrays.as_gray(bad)


@pytest.mark.parametrize(
    ("bad", "cause"), [([0, 0], "all zeros"), ([2, -1], "negative"), ([[1, 2]], "histogram.pmf")]
)
def test_what_is_no_pmf_is_named(bad, cause):
    with pytest.raises(ValueError, match=cause):
        arrays.as_pmf(bad)


@pytest.mark.parametrize("bad", [0, -2, 2.5, "4", None, True, np.nan, np.inf])
def test_what_is_no_count_is_refused(bad):
    with pytest.raises(ValueError, match="whole number of at least 1"):
        arrays.as_count(bad)
