import numpy as np
import pytest

from labkit.coding import metrics, vq


def test_a_chosen_palette_beats_a_fair_grid(lecture):
    grid, chosen = (
        metrics.psnr(lecture.C, lecture.painted(lecture.sixteen[name]))
        for name in ("16, on a grid", "16, chosen")
    )
    assert chosen > grid + 5
    assert lecture.used < 128


def test_the_lectures_k_means_is_the_hands_the_packages_and_scipys(lecture):
    assert [row["D"] for row in lecture.rows] == [9.5, 2.5, 1]
    assert lecture.ours == pytest.approx(lecture.theirs)
    run = list(lecture.k_means(lecture.sample, lecture.start))
    assert np.diff([D for _, _, D in run]).max() <= 0
    package = vq.lbg(lecture.sample, lecture.start, tolerance=0).distortion
    assert run[-1][2] == pytest.approx(package, rel=1e-3)


def test_popularity_starts_worst_and_the_ends_still_differ(lecture):
    first = {name: run[0].distortion for name, run in lecture.runs.items()}
    last = [run[-1].distortion for run in lecture.runs.values()]
    assert max(first, key=first.get) == "popularity"
    assert 0.02 * min(last) < np.ptp(last) < np.ptp(list(first.values())) / 4


def test_a_bit_gains_two_db_on_a_volume_and_more_on_a_photograph(lecture):
    assert lecture.slopes["random colors"] == pytest.approx(2, abs=0.15)
    assert 2.3 < lecture.slopes["C"] < 6


def test_only_the_neighbors_follow_the_ring(lecture):
    assert np.mean(lecture.k_nn(lecture.points) == lecture.label) > 0.98
