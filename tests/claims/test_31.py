"""The color data are checked against colour-science, which has the CIE's own tables."""

import warnings

import numpy as np
import pytest

with warnings.catch_warnings(), np.printoptions():  # its import changes how NumPy prints
    warnings.simplefilter("ignore")
    import colour


def test_the_fitted_curves_are_the_standard_observers(lecture):
    table = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][lecture.nm].T
    assert abs(lecture.xyz_bar - table).max() < 0.025
    drawn = table[:, lecture.rim]
    assert abs(lecture.locus - (drawn / drawn.sum(axis=0))[:2].T).max() < 0.035
    assert pytest.approx(colour.appearance.hunt.MATRIX_XYZ_TO_HPE) == lecture.TO_CONES


def test_the_matrix_the_curve_and_the_lamp_are_the_standards(lecture):
    spaces = colour.RGB_COLOURSPACES
    assert pytest.approx(spaces["sRGB"].matrix_RGB_to_XYZ, abs=1e-4) == lecture.M
    assert pytest.approx(spaces["Display P3"].primaries) == lecture.P3
    levels = np.arange(256)
    assert lecture.to_light(levels) == pytest.approx(colour.cctf_decoding(levels / 255))
    glow = colour.colorimetry.planck_law(lecture.nm * 1e-9, 2800)
    assert lecture.lamp(2800) / lecture.lamp(2800)[0] == pytest.approx(glow / glow[0], rel=1e-3)


def test_cielab_is_the_libraries(lecture):
    expected = colour.XYZ_to_Lab(colour.sRGB_to_XYZ(lecture.C / 255))
    assert abs(lecture.lab(lecture.C) - expected).max() < 0.05
    assert abs(lecture.lab(lecture.C) - lecture.theirs).max() < 0.05
    assert np.allclose(lecture.from_lab(lecture.lab(lecture.C)), lecture.C, atol=1e-3)


def test_the_metamers_match_and_a_pure_cyan_cannot_be_mixed(lecture):
    assert lecture.cones @ lecture.smooth == pytest.approx(lecture.cones @ lecture.mixed)
    assert lecture.mixed.min() >= 0
    assert lecture.matching[0, lecture.nm == 500] < 0


def test_a_known_white_removes_most_of_the_cast_but_not_all(lecture):
    cast, known, gray_world = (
        lecture.difference(lecture.C, lecture.balanced[name])
        for name in ("As taken", "By a white card", "By the mean")
    )
    assert 0.2 < known < cast / 2
    assert known < gray_world


def test_the_designed_ramp_is_even_and_within_the_gamut(lecture):
    steps = np.diff(lecture.lab(lecture.designed)[:, 0])
    assert steps == pytest.approx(steps.mean(), rel=0.01)
    assert np.ptp(np.sign(np.diff(lecture.lab(lecture.rainbow)[:, 0]))) == 2
