import itertools

import numpy as np
import pytest

from labkit.speech import pitch


def test_an_echo_gives_the_series_of_the_logarithm(lecture):
    x = np.zeros(1024)
    x[[0, 50]] = 1, 0.5
    expected = [0.5 / 2, -(0.5**2) / 4, 0.5**3 / 6]
    assert lecture.cepstrum(x)[[50, 100, 150]] == pytest.approx(expected, abs=1e-4)


def test_the_cepstral_peak_is_the_pitch(lecture):
    hertz = pitch.track(lecture.piece, lecture.rate).hertz[2]
    assert lecture.rate / lecture.period == pytest.approx(hertz, rel=0.04)


def test_the_cepstral_envelope_runs_below_the_predictors(lecture):
    assert np.mean(lecture.by_lpc - lecture.by_lifter) > 1


def test_loudness_moves_only_the_first_coefficient(lecture):
    change = lecture.mfcc(3 * lecture.s) - lecture.mfcc(lecture.s)
    assert abs(change[:, 1:]).max() < 1e-6 < change[:, 0].min()
    assert np.allclose(lecture.theirs, lecture.mfcc(lecture.s))


def test_the_warping_finds_the_cheapest_of_all_paths(lecture):
    d = np.random.default_rng(0).random((3, 4))
    costs = []
    for n in (3, 4, 5):
        for steps in itertools.product([(0, 1), (1, 0), (1, 1)], repeat=n):
            path = np.cumsum([(0, 0), *steps], axis=0)
            if path[-1].tolist() == [2, 3]:
                costs.append(d[tuple(path.T)].sum())
    assert lecture.accumulate(d)[-1, -1] == pytest.approx(min(costs))


def test_the_words_are_recognized_until_the_noise_is_strong(lecture):
    assert lecture.heard == lecture.WORDS
    warped = dict(zip(lecture.snrs, lecture.right["time warping"], strict=True))
    stretched = dict(zip(lecture.snrs, lecture.right["even stretching"], strict=True))
    cleanest, noisiest = max(lecture.snrs), min(lecture.snrs)
    assert warped[cleanest] >= 90 > warped[noisiest]
    assert warped[cleanest] > stretched[cleanest]


def test_the_opening_word_has_another_pitch_and_pace_than_the_stored_one(lecture):
    stored, new = lecture.trio['Stored: "why"'], lecture.trio['New, and heard as "why"']
    tracks = (pitch.track(x, lecture.rate).hertz for x in (stored, new))
    before, after = (np.median(hertz[hertz > 0]) for hertz in tracks)
    assert abs(np.log(after / before)) > 0.2
    assert abs(np.log(len(new) / len(stored))) > 0.2
