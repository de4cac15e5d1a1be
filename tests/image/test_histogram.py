from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import stats
from skimage import exposure

from labkit import data
from labkit.image import histogram

pictures = arrays(np.uint8, array_shapes(min_dims=2, max_dims=2, max_side=12))
counts = st.lists(st.integers(0, 9), min_size=1, max_size=12).filter(any)


@given(pictures)
def test_counts_are_numpys(picture):
    expected = np.histogram(picture, bins=256, range=(0, 256))[0]
    for form in (picture, picture.T, picture.tolist(), picture.astype(float)):
        assert np.array_equal(histogram.counts(form), expected)


def test_more_than_256_levels():
    assert histogram.counts([0, 1023, 1023], levels=1024)[[0, 1023]].tolist() == [1, 2]


def test_the_printed_four_by_four_example():
    f = [[2, 2, 3, 3], [2, 3, 3, 4], [3, 3, 4, 4], [3, 4, 4, 5]]
    table = [0, 0, 0, 2, 6, 7, 7, 7]
    g = histogram.lookup(f, table)
    assert g.tolist() == [[0, 0, 2, 2], [0, 2, 2, 6], [2, 2, 6, 6], [2, 6, 6, 7]]
    assert (16 * histogram.pmf(f, 8)).tolist() == [0, 0, 3, 7, 5, 1, 0, 0]
    assert (16 * histogram.pmf(g, 8)).tolist() == [3, 0, 7, 0, 0, 0, 5, 1]


def test_equalize_agrees_with_scikit_image():
    picture = data.gray("coins")
    assert np.abs(histogram.equalize(picture) - 255 * exposure.equalize_hist(picture)).max() <= 0.5


@given(pictures)
def test_equalize_is_the_rounded_rank(picture):
    ranks = [Fraction(int(np.sum(picture <= v)), picture.size) for v in picture.ravel()]
    once = histogram.equalize(picture)
    assert once.ravel().tolist() == [int(255 * rank + Fraction(1, 2)) for rank in ranks]
    assert np.array_equal(histogram.equalize(once), once)


@given(counts, counts)
def test_matching_map_is_the_rule_in_exact_arithmetic(source, target):
    F, G = ([Fraction(n, sum(h)) for n in accumulate(h)] for h in (source, target))
    expected = [min(k for k, reached in enumerate(G) if reached >= rank) for rank in F]
    assert histogram.matching_map(np.divide(source, 10), target).tolist() == expected


def test_homework_iv_6():
    g = histogram.matching_map([0.1, 0, 0.3, 0.2, 0, 0, 0.3, 0.1], [0.2, 0, 0, 0.1, 0.4, 0.3])
    assert g.tolist() == [0, 0, 4, 4, 4, 4, 5, 5]


@given(pictures, pictures)
def test_match_uses_the_references_levels_and_comes_within_a_bar(picture, reference):
    before = picture.copy()
    result = histogram.match(picture, reference)
    assert np.isin(result, reference).all()
    gap = np.cumsum(histogram.pmf(reference) - histogram.pmf(result))
    assert gap.min() > -1e-9
    assert gap.max() < histogram.pmf(picture).max()
    assert np.array_equal(picture, before)
    assert np.array_equal(histogram.match(picture, picture), picture)


def test_weibull_map_is_scipys_quantile():
    p = histogram.pmf(data.gray("camera"))
    quantiles = stats.weibull_min.ppf(np.cumsum(p).clip(max=1), 1.7, scale=90).clip(max=255)
    assert np.abs(histogram.weibull_map(p, 1.7, 90) - quantiles).max() <= 0.5


def test_a_constant_picture():
    flat = np.full((3, 4), 9)
    assert (histogram.normalize(flat) == 0).all()
    assert (histogram.equalize(flat) == 255).all()


def test_normalize_does_not_overflow():
    assert histogram.normalize(np.int8([-128, 0, 127])).tolist() == [0, 128, 255]


def test_a_table_that_is_too_short_is_refused():
    with pytest.raises(ValueError, match=r"outside the gray levels 0\.\.2"):
        histogram.lookup(np.uint8([[5]]), [1, 2, 3])


@pytest.mark.parametrize(
    "part", [np.s_[:], np.s_[1:], np.s_[:-1], np.s_[::-1, ::2], np.s_[:3]], ids=str
)
def test_large_pictures_of_any_length_and_alignment(part):
    rng = np.random.default_rng(0)
    A = rng.integers(0, 256, (1101, 1001), np.uint8)[part]
    table = rng.permutation(256)
    assert np.array_equal(histogram.counts(A), np.bincount(A.ravel(), minlength=256))
    assert np.array_equal(histogram.lookup(A, table), table[A])
    assert np.array_equal(histogram.lookup(A.T, table), table[A.T])
