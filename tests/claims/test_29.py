import numpy as np
import pytest
from scipy import ndimage

from labkit.image import tomography


def test_the_gradient_and_the_laplacian_are_scipys(lecture):
    A = 1.0 * lecture.A
    assert np.allclose(lecture.gradient(A, 2)[0], ndimage.gaussian_filter(A, 2, (0, 1)))
    assert abs(lecture.laplacian(A, 2) - ndimage.gaussian_laplace(A, 2)).max() < 0.05


@pytest.mark.parametrize("sigma", [2, 4])
def test_a_step_and_noise_respond_as_the_formulas_say(lecture, sigma):
    step = np.repeat([[0.0, 1.0]], 50, axis=1)
    assert lecture.gradient(step, sigma)[0].max() == pytest.approx(0.4 / sigma, rel=0.03)
    noise = np.random.default_rng(0).normal(size=(400, 400))
    assert lecture.gradient(noise, sigma)[0].std() == pytest.approx(0.2 / sigma**2, rel=0.06)


def test_hysteresis_lies_between_its_two_thresholds(lecture):
    low, high = (lecture.linked[f"Above {T:.1f}"] for T in (lecture.low, lecture.high))
    both = lecture.linked["Hysteresis"]
    assert high.sum() < both.sum() < low.sum()
    labels = ndimage.label(low, np.ones((3, 3)))[0]
    assert np.array_equal(both, np.isin(labels, labels[high]))


def test_nearly_all_edges_are_within_a_pixel_of_the_librarys(lecture):
    for a, b in (lecture.ours, lecture.theirs), (lecture.theirs, lecture.ours):
        assert ndimage.binary_dilation(b, np.ones((3, 3)))[a].mean() > 0.9


def test_the_votes_are_the_radon_transform_of_the_edges(lecture):
    points = lecture.dotted
    votes, sums = lecture.hough(points), tomography.radon(points, lecture.degrees)
    middle = len(votes) // 2 - len(points) // 2
    assert np.corrcoef(votes[middle:][: len(points)].ravel(), sums.ravel())[0, 1] > 0.8


def test_the_rules_of_the_paper_are_found_as_the_library_finds_them(lecture):
    angles = np.array([theta for _, theta in lecture.lines])
    assert np.sum(abs(angles - 66) < 12) >= 4
    assert (-lecture.their_angle) % 180 == pytest.approx(angles[0], abs=1)
