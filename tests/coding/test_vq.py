import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.cluster.vq import kmeans2
from scipy.spatial.distance import cdist

from labkit import data
from labkit.coding import quantize, vq


@given(st.integers(0, 999), st.sampled_from([1, 3]), st.sampled_from([1, 7, 60, 2100]))
def test_nearest_equals_brute_force_ties_included(seed, entries, count):
    rng = np.random.default_rng(seed)
    x, codebook = rng.integers(0, 9, (50, entries)), rng.integers(0, 9, (count, entries))
    assert_array_equal(vq.nearest(x, codebook), cdist(x, codebook, "sqeuclidean").argmin(axis=1))


def test_lbg_equals_scipys_k_means():
    x = np.random.default_rng(0).normal(size=(400, 3))
    codebook, labels = kmeans2(x, x[:5], 100, minit="matrix")
    last = vq.lbg(x, x[:5], tolerance=0)
    assert_allclose(last.codebook, codebook)
    assert_array_equal(last.labels, labels)


def test_in_one_dimension_it_is_lloyd_max():
    h, start = data.printed_counts("lenna"), [40.3, 90.1, 150.2, 200.7]
    levels = quantize.lloyd_max(h, 4, start, whole=False).levels
    assert_allclose(vq.lbg(np.arange(256), start, h, tolerance=0).codebook[:, 0], levels)


@given(st.integers(0, 999), st.sampled_from([1, 1.8]))
def test_the_distortion_never_rises_and_no_codeword_is_wasted(seed, stride):
    rng = np.random.default_rng(seed)
    x, start = rng.normal(size=(60, 3)), rng.normal(0, 9, (6, 3))
    steps = list(vq.lbg_steps(x, start, rng.random(60), stride=stride))
    assert (np.diff([step.distortion for step in steps]) <= 1e-12).all()
    assert stride > 1 or len(set(steps[-1].labels)) == 6


def test_a_random_start_never_repeats_a_vector():
    assert sorted(vq.random_start([5] * 99 + [7], 3).ravel()) == [5, 7]
    assert vq.lbg([5, 5, 7], [0, 1, 2]).distortion == pytest.approx(0)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: vq.nearest(np.zeros((2, 2, 3)), [[0, 0, 0]]), "reshape"),
        (lambda: vq.nearest([[1, 2]], [[1, 2, 3]]), "2 entries"),
        (lambda: vq.lbg([1, 2], [1], [1]), "2 vectors, but 1 weights"),
        (lambda: vq.lbg([1, 2], [1], stride=2), "stride"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
