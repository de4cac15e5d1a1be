import numpy as np
import pytest


def test_the_matched_filter_and_dechirping_find_the_three_reflectors(lecture):
    for u, profile in (lecture.lags, lecture.compressed), (lecture.u, lecture.profile):
        found = [abs(profile[abs(u - place) < 0.2]).max() for place in (-10, 2, 8)]
        assert found == pytest.approx([1, 0.5, 0.8], abs=0.08)
    assert lecture.by_scipy == pytest.approx(lecture.compressed)


def test_the_lectures_echo_is_the_packages(lecture):
    assert lecture.r == pytest.approx(
        lecture.radar.echoes(lecture.R, *lecture.three)[lecture.middle], abs=0.05
    )


def test_the_sum_over_the_samples_is_the_interpolated_picture(lecture):
    ours = abs(lecture.summed(lecture.measured, 3 + lecture.near, 8))
    assert ours == pytest.approx(abs(np.sinc(lecture.near / 0.5)), abs=0.03)


def test_cross_range_does_three_times_the_harm_without_interpolation(lecture):
    across, along = (
        20 * np.log10(abs(lecture.imaged(lecture.wide, *place, polar=False)).max())
        for place in [(0, 5), (15, 0)]
    )
    assert across == pytest.approx(along, abs=1.5)
    assert across < -6


def test_speckle_is_as_strong_as_its_mean_and_four_looks_halve_it(lecture):
    one_look, four_looks = lecture.power[0], lecture.power.mean(axis=0)
    assert one_look.std() / one_look.mean() == pytest.approx(1, abs=0.03)
    assert four_looks.std() / four_looks.mean() == pytest.approx(0.5, abs=0.03)
