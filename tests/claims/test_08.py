import numpy as np
import pytest

from labkit.coding import quantize
from labkit.image import histogram


def ink_of(lecture):
    """The print, as a method that owes nothing to the fit finds it."""
    return lecture.page <= lecture.threshold_sauvola(lecture.page, 25)


def test_no_threshold_reads_the_page_before_and_otsus_reads_it_after(lecture):
    ink, page = ink_of(lecture), lecture.page
    assert min(np.mean((page < T) != ink) for T in range(40, 161)) > 0.04
    assert np.mean((lecture.flat < lecture.otsu(lecture.flat)) != ink) < 0.01
    assert np.mean(page[:100, :100][ink[:100, :100]] < 70) < 0.25
    assert np.mean(page[-20:, -20:] < 70) > 0.5


def test_the_logarithm_evens_the_dips_and_straightens_the_hill(lecture):
    f, z = lecture.page.astype(float), lecture.z
    depths = [np.ptp(B[84, 30:100]) / np.ptp(B[84, 380:450]) for B in (f, z)]
    assert depths[0] > 2
    assert depths[1] == pytest.approx(1, abs=0.2)
    paper = lecture.rank.ranked(lecture.page, 21, 300)[::8, ::8].astype(float)
    X = lecture.terms(paper.shape, "linear")
    bent = [np.linalg.lstsq(X, B.ravel())[1][0] / B.var() for B in (paper, np.log(paper))]
    assert bent[1] < bent[0] / 2


def test_the_plane_leaves_a_twist_that_the_bilinear_surface_removes(lecture):
    linear, bilinear = (
        np.array([B[:20, :20], B[-20:, -20:], B[:20, -20:], B[-20:, :20]]).mean(axis=(1, 2))
        for B in (lecture.evened["linear"], lecture.evened["bilinear"])
    )
    assert linear[:2].min() > linear[2:].max() + 10
    assert np.ptp(bilinear) < np.ptp(linear) / 2
    s = lecture.surfaces["bilinear"]
    assert np.ptp(s[0]) > np.ptp(s[-1])


def test_the_examples_by_hand(lecture):
    assert lecture.by_hand == pytest.approx([0.5, 2])
    six = histogram.pmf(np.array([[0, 1, 2, 7, 7, 7]], np.uint8))
    assert lecture.between(six)[1:3] == pytest.approx([6.125, 9])


def test_otsus_threshold_is_the_best_quantizers_and_one_above_scikit_images(lecture):
    p = histogram.pmf(lecture.flat)
    least = quantize.optimal(p, 2, whole=False).msqe(p)
    assert lecture.flat.var() - lecture.apart.max() == pytest.approx(least)
    for B in lecture.page, lecture.flat, lecture.by_blur:
        assert lecture.otsu(B) == lecture.threshold_otsu(B) + 1


def test_the_known_light_is_found_but_for_the_gravels_own_trend(lecture):
    assert lecture.shaded.max() < 255
    assert lecture.missed["bilinear"].std() == pytest.approx(lecture.own_trend, abs=5e-4)
    assert lecture.missed["linear"].std() == pytest.approx(0.25 / 3, rel=0.05)


def test_the_error_falls_with_the_root_of_the_sample(lecture):
    assert lecture.measured == pytest.approx(lecture.sigma * np.sqrt(3 / lecture.counts), rel=0.25)
    assert lecture.off[25].std() > 5 > 1 > lecture.off[2500].std()


def test_leveling_the_ground_loses_the_coins_since_they_are_no_product(lecture):
    before, to_all, to_ground = (
        lecture.masks[name][lecture.first_coin].mean()
        for name in ("Original", "Fitted to all", "Fitted to the ground")
    )
    assert before > 0.95 > 0.6 > to_all > to_ground
    slopes = dict(zip(lecture.grounds, lecture.slopes, strict=True))
    assert abs(slopes["Fitted to the ground"]) < 0.15 * abs(slopes["Original"])
    page, coins = (
        np.polyfit(*np.log(lecture.pairs[name]), 1)[0] for name in ("The page's print", "The coins")
    )
    assert page == pytest.approx(1, abs=0.15)
    assert abs(coins) < 0.2


@pytest.mark.parametrize("model", ["linear", "bilinear", "quadratic"])
def test_an_added_slope_does_not_change_the_result(lecture, model):
    A = lecture.A
    f = A * np.exp(np.linspace(-1, 1, A.shape[1]))
    assert np.allclose(f / lecture.light_of(f, model), A / lecture.light_of(A, model))


def test_only_the_local_methods_read_through_the_shadow(lecture):
    wrong = {name: np.mean(white == ink_of(lecture)) for name, white in lecture.readings.items()}
    assert wrong["Bilinear fit, then Otsu"] > 0.1
    assert wrong["Divided by a blur, then Otsu"] < 0.02
    assert wrong["Sauvola's local threshold"] < 0.02
