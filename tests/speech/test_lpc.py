import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import solve_toeplitz
from scipy.signal import freqz, lfilter, resample_poly

from labkit import data
from labkit.speech import lpc, pitch, stft, vowels

METHODS = [lpc.autocorrelation_method, lpc.covariance_method]


def test_the_pitfalls():
    assert lpc.autocorrelation(np.int16([200, 200]), 0).tolist() == [80000]
    assert lpc.autocorrelation([1, 2], 3).tolist() == [5, 2, 0, 0]
    alpha, error = lpc.autocorrelation_method([1, 2, 4, 8], 1)
    assert_allclose([*alpha, error], [42 / 85, 85 - 42**2 / 85])


def test_levinson_equals_scipys_toeplitz_solver_on_all_frames():
    rows = (stft.frames(data.speech(rate=10_000)[0], 300, 200) * np.hamming(300)).reshape(4, 50, -1)
    alpha, error = lpc.autocorrelation_method(rows, 14)
    for at in np.ndindex(4, 50):
        R = np.correlate(rows[at], rows[at], "full")[299:314]
        assert_allclose(alpha[at], solve_toeplitz(R[:-1], R[1:]), atol=1e-7)
        assert error[at] == pytest.approx(np.sum(np.convolve(rows[at], [1, *-alpha[at]]) ** 2))
        assert np.abs(lpc.poles(alpha[at])).max() < 1
    assert_allclose(lpc.from_reflection(lpc.levinson(lpc.autocorrelation(rows, 14))[2]), alpha)


@given(st.integers(0, 999), st.integers(1, 6))
def test_the_covariance_method_is_least_squares(seed, p):
    frames = np.random.default_rng(seed).normal(size=(2, 30))
    for s, alpha, error in zip(frames, *lpc.covariance_method(frames, p), strict=True):
        past = np.column_stack([s[p - k : 30 - k] for k in range(1, p + 1)])
        expected, (squares,), *_ = np.linalg.lstsq(past, s[p:])
        assert_allclose([*alpha, error], [*expected, squares], atol=1e-9)


def test_the_covariance_method_finds_a_filter_exactly_even_an_unstable_one():
    for a in ([1.2, -0.8], [1.9, -1.02]):
        response = lfilter([1], [1, -a[0], -a[1]], np.eye(60)[0])
        assert_allclose(lpc.covariance_method(response, 2)[0], a)


@pytest.mark.parametrize("method", METHODS)
def test_silence_and_pure_tones_are_finite(method):
    n = np.arange(300)
    frames = [0 * n, np.sin(0.3 * n), np.sin(0.3 * n) * np.blackman(300) ** 4, 1 + 0 * n, (-1) ** n]
    alpha, error = method(frames, 14)
    assert np.isfinite(alpha).all()
    assert (error >= 0).all()
    assert not alpha[0].any()
    assert error[0] == 0


def test_the_envelope_is_the_filters_response():
    expected = np.abs(freqz([3], [1, -1.2, 0.8], 33, include_nyquist=True)[1])
    assert_allclose(lpc.envelope([1.2, -0.8], 9, 64), expected)


@pytest.mark.parametrize("word", vowels.FORMANTS)
@pytest.mark.parametrize("rate", [10_000, 48_000])
def test_the_ten_vowels_are_recovered(word, rate):
    true = np.array(vowels.FORMANTS[word])
    vowel = resample_poly(vowels.synthesize(true), rate, 10_000)
    for piece in (vowel, vowel[rate // 10 :][: rate // 25]):
        assert (np.abs(lpc.formants(piece, rate)[:3] - true) <= np.maximum(40, 0.05 * true)).all()


@pytest.mark.parametrize("rate", [8000, 10_000, 48_000])
def test_a_synthesized_vowel_has_its_pitch_at_any_rate(rate):
    for hertz in (65, 100, 233, 400):
        vowel = vowels.synthesize(vowels.FORMANTS["hot"], hertz, rate=rate)
        assert np.abs(vowel).max() == pytest.approx(0.5)
        assert_allclose(pitch.track(vowel, rate).hertz[4:-4], hertz, rtol=0.015)


def test_noise_and_silence_are_unvoiced():
    assert not pitch.track(np.zeros(3000), 10_000).hertz.any()
    noise = np.random.default_rng(0).normal(size=30_000)
    assert np.mean(pitch.track(noise, 10_000).hertz > 0) < 0.02
    for find, cause in [(pitch.voiced, "no voiced sound"), (pitch.excerpt, "silent")]:
        with pytest.raises(ValueError, match=cause):
            find(np.zeros(3000), 10_000)


def test_stretches_are_found_by_measurement():
    vowel = vowels.synthesize(vowels.FORMANTS["bet"], 120)
    hiss = 0.05 * np.diff(np.random.default_rng(0).normal(size=3001))
    s = np.concatenate([np.zeros(20_000), hiss, np.zeros(500), vowel])
    assert np.isin(pitch.voiced(s, 10_000), vowel).all()
    assert np.isin(pitch.unvoiced(s, 10_000), hiss).mean() > 0.9
    assert np.flatnonzero(pitch.excerpt(s, 10_000))[0] == pytest.approx(1000, abs=150)
