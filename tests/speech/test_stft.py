import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import ShortTimeFFT

from labkit.speech import stft

NOISE = np.random.default_rng(0).normal(size=1000)
WAYS = [stft.by_definition, stft.by_filter_bank, stft.by_folding, stft.by_chirp]


@pytest.mark.parametrize("way", WAYS)
@given(st.integers(1, 9), st.integers(1, 12), st.integers(1, 7))
def test_all_four_ways_equal_the_written_sum(way, samples, length, N):
    s, h = NOISE[:samples], NOISE[-length:]  # a lopsided window shows any wrong flip
    expected = np.zeros((samples, N), complex)
    for n, r, k in np.ndindex(samples, N, samples):
        if 0 <= (at := n - k + length // 2) < length:
            expected[n, r] += s[k] * h[at] * np.exp(-2j * np.pi * r * k / N)
    assert_allclose(way(s, h, N), expected, atol=1e-12)


def test_filter_bank_summation_needs_its_window_condition():
    N, k = 8, np.arange(-20, 21)
    good, bad = np.sinc(k / N) * np.hamming(41) / N, np.hamming(41) / N
    assert_allclose(stft.filter_bank_sum(stft.by_folding(NOISE, good, N)), NOISE, atol=1e-12)
    echoes = np.convolve(NOISE, N * bad * (k % N == 0), "same")
    assert_allclose(stft.filter_bank_sum(stft.by_folding(NOISE, bad, N)), echoes, atol=1e-12)
    assert np.std(echoes - NOISE) > 0.5 * np.std(NOISE)


@pytest.mark.parametrize(
    ("length", "hop", "size"), [(64, 16, None), (65, 40, 128), (2000, 7, None)]
)
def test_there_and_back(length, hop, size):
    h = stft.window("Hamming", length)
    spectra = stft.forward(NOISE, h, hop, size)
    assert_allclose(stft.inverse(spectra, h, hop, 1000, size), NOISE, atol=1e-11)


def test_forward_equals_scipy():
    h = stft.window("Hann", 64)
    ours = stft.forward(NOISE, h, 16)
    theirs = ShortTimeFFT(h, 16, 1, phase_shift=None).stft(NOISE, p0=0, p1=len(ours))
    assert_allclose(ours, theirs.T, atol=1e-12)


def test_the_printed_window_table():
    widths, levels = np.transpose([stft.lobes(stft.window(name, 201)) for name in stft.WINDOWS])
    assert_allclose(widths * 201 / np.pi, [4, 8, 8, 8, 12], rtol=0.02)
    assert_allclose(levels, [-13.3, -26.5, -31.5, -42.7, -58.1], atol=0.06)


@pytest.mark.parametrize("bandwidth", [45, 300])
def test_a_spectrogram_has_its_level_and_bandwidth(bandwidth):
    _, hertz, dB = stft.spectrogram(np.sin(2 * np.pi * np.arange(4000) / 4), 10_000, bandwidth)
    column = dB[:, dB.shape[1] // 2]
    assert column.max() == pytest.approx(0, abs=0.4)
    assert np.ptp(hertz[column > -3]) == pytest.approx(bandwidth, abs=2 * hertz[1])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: stft.frames(np.zeros((9, 2)), 3, 1), "mono"),
        (lambda: stft.window("Kaiser", 9), '"Hamming"'),
        (lambda: stft.inverse(stft.forward(NOISE, [1, 1], 5), [1, 1], 5, 1000), "under no window"),
        (lambda: stft.forward(NOISE, [1, 1, 1], 1, size=2), "at least 3"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
