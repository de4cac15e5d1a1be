"""The sources' own numbers."""

import numpy as np
import pytest
from scipy import stats

from labkit import data
from labkit.coding import metrics, quantize


def rounded_down(pmf, count):
    r = quantize.companded(pmf, count).levels
    return quantize.Quantizer(np.floor(quantize.midpoints(r, whole=False)), r)


@pytest.mark.parametrize(
    ("design", "recomputed", "printed"),
    [
        (
            lambda _, n: quantize.uniform(n),
            [1.4995, 5.4879, 22.1644, 334.659],
            [1.50, 5.49, 22.18, 334.77],
        ),
        (rounded_down, [1.565, 4.242, 13.840, 186.44], [1.56, 4.28, 13.84, 186.27]),
        (quantize.companded, [1.1370, 3.8076, 13.1540, 186.192], [1.14, 3.80, 13.15, 186.04]),
        (
            lambda p, n: quantize.lloyd_max(p, n, "companded"),
            [1.0450, 3.5925, 12.3650, 162.088],
            [1.03, 3.65, 12.36, 161.91],
        ),
    ],
)
def test_lenna(design, recomputed, printed):
    lenna = data.printed_counts("lenna")
    errors = [design(lenna, count).msqe(lenna) for count in (64, 32, 16, 4)]
    assert errors == pytest.approx(recomputed, rel=3e-4)
    assert errors == pytest.approx(printed, rel=0.016)


def test_the_optimum_on_lenna():
    lenna = data.printed_counts("lenna")
    errors = [quantize.optimal(lenna, count).msqe(lenna) for count in (64, 32, 16, 4)]
    assert errors == pytest.approx([0.6995, 2.8682, 11.2141, 161.898], rel=1e-4)


def test_the_reports_trace():
    steps = list(quantize.naive_lloyd_max_steps(data.printed_counts("bauckhage"), 8, iterations=2))
    printed = [81.5736236572, 73.6048634981, 64.9355310102]
    assert [step.error for step in steps] == pytest.approx(printed, abs=1e-10)
    assert steps[2].boundaries[1:3] == pytest.approx([39.01637763, 66.46941704], abs=1e-8)
    assert steps[2].points[-2:] == pytest.approx([196.06087715, 224.80769231], abs=1e-8)


@pytest.mark.parametrize(
    ("picture", "start", "iterations", "printed"),
    [
        ("gamma-1", "uniform", [2, 8, 17, 5, 4], [197.30, 76.77, 23.78, 11.50, 4.29]),
        ("gamma-2", "uniform", [9, 12, 12, 20, 7], [64.40, 20.07, 9.90, 3.80, 2.06]),
        ("gamma-1", "min-max", [7, 12, 6, 4, 1], [76.77, 23.77, 10.76, 3.41, 0.93]),
        ("gamma-2", "min-max", [8, 10, 8, 10, 5], [64.05, 19.97, 9.56, 3.58, 1.32]),
    ],
)
def test_the_reports_table(picture, start, iterations, printed):
    counts = data.printed_counts(f"bauckhage-{picture}")
    for count, last, error in zip((2, 4, 8, 16, 32), iterations, printed, strict=True):
        *_, step = quantize.naive_lloyd_max_steps(counts, count, start, last)
        assert error <= step.error < error + 0.01  # cut, not rounded


def test_the_optima_that_expose_the_report():
    for name, count, least in (("gamma-1", 8, 5.33), ("gamma-2", 2, 64.19)):
        counts = data.printed_counts(f"bauckhage-{name}")
        assert round(quantize.optimal(counts, count, whole=False).msqe(counts), 2) == least


def test_gaussian_designs():
    two, three = quantize.gaussian(4), quantize.gaussian(8)
    assert two.thresholds[1:-1] == pytest.approx([-0.9816, 0, 0.9816], abs=1e-4)
    assert two.levels == pytest.approx([-1.5104, -0.4528, 0.4528, 1.5104], abs=1e-4)
    assert three.thresholds[-2] == pytest.approx(1.7479, abs=1e-4)
    x = stats.norm.ppf((np.arange(10**6) + 0.5) / 10**6)
    assert [round(metrics.snr(x, q(x)), 2) for q in (two, three)] == [9.30, 14.62]


def test_six_decibels_a_bit():
    x = np.linspace(0, 256, 10**6)
    assert round(metrics.snr(x, quantize.uniform(256)(x)), 2) == 48.16
