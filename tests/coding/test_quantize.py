import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.vq import kmeans2

from labkit import data
from labkit.coding import metrics, quantize
from labkit.image import histogram

small_counts = st.lists(st.integers(0, 30) | st.just(0), min_size=1, max_size=9).filter(any)
wide_counts = st.dictionaries(st.integers(0, 255), st.integers(1, 10**6), min_size=1).map(
    lambda bars: np.array([bars.get(level, 0) for level in range(256)])
)
starts = st.sampled_from(["companded", "uniform", "min-max"])
DESIGNERS = [quantize.companded, quantize.lloyd_max, quantize.optimal]


@given(st.integers(0, 7))
def test_uniform_is_the_floor_formula(bits):
    step, l = 256 // 2**bits, np.arange(256)
    assert np.array_equal(quantize.uniform(2**bits)(l), step * (l // step) + step / 2)


def test_truncation_and_volts():
    q = quantize.uniform(256, 0, 5)
    assert q([-1, 0, 5, 9]) == pytest.approx([5 / 512, 5 / 512, 5 - 5 / 512, 5 - 5 / 512])
    assert q.index(3.3) == 168


def test_msqe_from_the_pmf_is_that_of_the_pixels():
    picture, q = data.gray("coins"), quantize.Quantizer([0, 50, 99, 256], [20, 70, 180])
    assert q.msqe(histogram.counts(picture)) == pytest.approx(metrics.mse(picture, q(picture)))


@given(small_counts, st.integers(1, 4))
def test_optimal_equals_brute_force(counts, count):
    l, p = np.arange(len(counts)), np.array(counts) / sum(counts)
    choices = itertools.combinations_with_replacement(l, count)
    least = min(p @ np.min((l[:, None] - levels) ** 2, axis=1) for levels in choices)
    assert quantize.optimal(counts, count).msqe(counts) == pytest.approx(least, abs=1e-12)


@given(small_counts, st.integers(1, 3))
def test_real_optimum_equals_brute_force(counts, count):
    pixels = np.repeat(np.arange(len(counts)), counts)
    least = np.inf
    for cuts in itertools.combinations_with_replacement(range(len(counts) + 1), count - 1):
        cell = np.searchsorted(cuts, pixels, side="right")
        least = min(least, sum(pixels[cell == n].var() * np.mean(cell == n) for n in set(cell)))
    assert quantize.optimal(counts, count, False).msqe(counts) == pytest.approx(least, abs=1e-9)


@given(wide_counts, st.integers(1, 40), starts, st.booleans())
def test_lloyd_max_never_rises_nor_beats_the_optimum(counts, count, start, whole):
    steps = list(quantize.lloyd_max_steps(counts, count, start, whole))
    errors = [q.msqe(counts) for q in steps]
    assert np.diff(errors).max() <= 1e-9
    assert errors[-1] >= quantize.optimal(counts, count, whole).msqe(counts) - 1e-7
    assert len(steps[-1].levels) == min(count, np.count_nonzero(counts))


def test_real_lloyd_max_is_scipys_k_means():
    pixels, start = data.gray("coins").ravel(), np.array([30.3, 90.1, 150.2, 220.4])
    centers, _ = kmeans2(pixels.astype(float), start, iter=80, minit="matrix")
    q = quantize.lloyd_max(histogram.counts(pixels), 4, start, whole=False)
    assert q.levels == pytest.approx(centers)


@given(wide_counts, st.integers(1, 300))
@pytest.mark.parametrize("design", DESIGNERS)
def test_no_level_is_wasted(design, counts, count):
    q = design(counts, count)
    assert len(set(q.levels)) == len(q.levels) == min(count, np.count_nonzero(counts))
    assert not (q.levels % 1).any()
    assert not (q.thresholds % 1).any()
    assert (q.thresholds[0], q.thresholds[-1]) == (0, 256)
    assert (q.msqe(counts) == 0) == (count >= np.count_nonzero(counts))


@pytest.mark.parametrize("design", DESIGNERS)
def test_counts_and_probabilities_give_one_design(design):
    counts = histogram.counts(data.gray("camera"))
    assert np.array_equal(design(counts, 32).levels, design(counts / 7.3, 32).levels)


def test_empty_cells_are_put_to_use():
    counts = data.printed_counts("bauckhage-gamma-1")
    q = quantize.lloyd_max(counts, 8, "uniform", whole=False)
    assert np.bincount(q.index(np.arange(256)), counts).min() > 0


def test_dither_doubles_the_error_unless_it_is_subtracted():
    ramp = np.linspace(16, 240, 200_000)
    assert metrics.mse(ramp, quantize.uniform(8)(ramp)) == pytest.approx(32**2 / 12, rel=0.01)
    assert metrics.mse(ramp, quantize.dither(ramp, 8)) == pytest.approx(32**2 / 6, rel=0.01)
    assert metrics.mse(ramp, quantize.dither(ramp, 8, True)) == pytest.approx(32**2 / 12, rel=0.01)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: quantize.Quantizer([128], [64, 192]), "3 thresholds"),
        (lambda: quantize.Quantizer([0, 200, 100], [1, 2]), "rising"),
        (lambda: quantize.uniform(0), "at least 1"),
        (lambda: quantize.uniform(4, 5, 5), "below high"),
        (lambda: quantize.uniform(4)([np.nan]), "NaN"),
        (lambda: quantize.lloyd_max([1, 2, 3], 2, "minmax"), "min-max"),
        (lambda: quantize.lloyd_max([1, 2, 3], 2, [1]), "1 levels, but count is 2"),
        (lambda: quantize.lloyd_max([1, 2, 3], 2, tolerance=-1), "negative"),
        (lambda: quantize.optimal(np.ones(5000), 2), "at most 4096"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_default_start_never_loses_to_uniform_and_typically_ends_near_the_optimum():
    histograms = [histogram.counts(data.gray(name)) for name in data.PICTURES]
    for count in 8, 16, 32, 64:
        errors = np.array([quantize.lloyd_max(h, count).msqe(h) for h in histograms])
        assert (errors <= [quantize.uniform(count).msqe(h) for h in histograms]).all()
        best = np.array([quantize.optimal(h, count).msqe(h) for h in histograms])
        assert np.median(errors[best > 0] / best[best > 0]) < 1.1


def test_a_gaussian_design_of_many_levels_reaches_the_high_resolution_limit():
    q = quantize.gaussian(1024)
    assert np.diff(q.levels)[511] == pytest.approx(np.sqrt(6 * np.pi) / 1024, rel=0.01)


def test_levels_that_start_on_one_gray_are_spread():
    counts = np.bincount([0, 1, 2, 9, 11, 30, *[10] * 60])
    assert len(set(quantize.lloyd_max(counts, 4, start=[1, 10, 10, 30]).levels)) == 4
