import numpy as np
import pytest

from labkit.coding import metrics


def test_the_kernels_pass_through_the_samples_and_the_cubic_follows_a_parabola(lecture):
    f, x = np.arange(10.0)[None] ** 2, np.array([3, 4.25, 5.5])
    for kernel in lecture.kernels.values():
        assert lecture.sample(f, np.arange(10), 0, kernel) == pytest.approx(f[0])
    assert lecture.sample(f, x, 0, lecture.cubic) == pytest.approx(x**2)


def test_the_cubic_survives_a_full_turn_best(lecture):
    scores = lecture.turn_scores
    assert scores["cubic"] > max(scores["nearest"], scores["linear"]) + 1


def test_the_forward_map_leaves_holes(lecture):
    middle = lecture.pushed[40:-40, 40:-40]
    assert np.isnan(middle).mean() == pytest.approx(1 - 1 / 1.3**2, abs=0.04)


def test_four_pairs_give_the_map_and_an_affine_one_cannot(lecture):
    assert np.transpose(lecture.apply(lecture.M, *lecture.square.T)) == pytest.approx(
        lecture.corners
    )
    page = lecture.page
    assert metrics.psnr(page, lecture.flat) > metrics.psnr(page, lecture.sheared) + 5


def test_blurring_first_removes_the_false_rings(lecture):
    plain, blurred = (
        lecture.shrunk[name][:, -12:].std() for name in ("Shrunk 3 times", "Blurred first")
    )
    assert blurred < plain / 10


def test_phase_correlation_finds_the_shift_until_the_picture_turns(lecture):
    assert lecture.found.tolist() == lecture.their_shift.tolist() == [9, -14]
    heights = dict(zip(lecture.angles, lecture.heights, strict=True))
    assert heights[0] > 5 * heights[max(lecture.angles)]


def test_the_warp_is_the_librarys(lecture):
    assert np.allclose(lecture.their_map.params, lecture.M)
    assert np.allclose(lecture.theirs, lecture.flat)
