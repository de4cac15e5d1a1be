"""Each closed form of lectures 11 and 12, against an experiment."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from labkit.image import sampling, scanning


@given(st.integers(-300, 300), st.integers(1, 6))
def test_samples_peak_at_the_predicted_alias(cycles, X):
    frequency, n = cycles / 121 / X, np.arange(121)
    spectrum = np.abs(np.fft.fft(np.exp(2j * np.pi * frequency * n * X)))
    assert np.fft.fftfreq(121, X)[spectrum.argmax()] == pytest.approx(sampling.alias(frequency, X))


def test_an_apertures_response_is_the_transform_of_its_profile():
    x, u = np.linspace(-1, 1, 4001), np.linspace(0, 3, 13)
    for name, p in {"rectangular": abs(x) <= 0.5, "raised cosine": 1 + np.cos(np.pi * x)}.items():
        measured = np.cos(2 * np.pi * u[:, None] * x) @ p / p.sum()
        assert_allclose(sampling.aperture_response(name, u), measured, atol=1e-3)


def test_a_band_limited_picture_comes_back_only_with_the_sinc():
    m, n = np.indices((120, 160))
    g = np.cos(2 * np.pi * (m / 31 + n / 13))
    samples = sampling.sample(g, 4)
    assert_array_equal(samples, g[::4, ::4])
    errors = [
        abs(sampling.reconstruct(samples, 4, s) - g)[40:80, 50:110].max() for s in sampling.SPOTS
    ]
    assert errors[0] > errors[1] > 0.2 > 0.03 > errors[2]
    assert_allclose(sampling.reconstruct(samples, 4)[::4, ::4], samples, atol=1e-12)
    fine = np.cos(2 * np.pi * (n + 0.5) * 0.2)
    assert_allclose(sampling.sample(fine, 4, "ideal"), 0, atol=1e-12)
    assert abs(sampling.sample(fine, 4, "rectangular")).max() <= np.sinc(0.8) + 1e-12


def test_the_hexagonal_saving():
    square, hexagonal = np.eye(2) / 2, np.array([[1, 0.5], [0, 0.5 / np.sqrt(3)]])  # for U = 1
    for X in (square, hexagonal):  # copies of the unit disk just touch
        assert np.hypot(*sampling.lattice_points(sampling.reciprocal(X), 5)[1]) == pytest.approx(2)
    assert sampling.density(hexagonal) / sampling.density(square) == pytest.approx(0.866, abs=1e-4)
    counted = [len(sampling.lattice_points(X, 60.1)) for X in (hexagonal, square)]
    assert counted[0] / counted[1] == pytest.approx(0.866, abs=0.003)


def test_a_lattices_spectrum_is_its_reciprocal():
    X, comb = np.array([[8, 2], [0, 4]]), np.zeros((32, 32))
    comb[tuple(sampling.lattice_points(X, 32).astype(int).T % 32)] = 1
    peaks = {tuple(k) for k in np.argwhere(abs(np.fft.fft2(comb)) > 1).tolist()}
    predicted = np.rint(32 * sampling.lattice_points(sampling.reciprocal(X), 1)) % 32
    assert peaks == {tuple(k) for k in predicted.tolist()}


@pytest.mark.parametrize("shape", [(7, 10), (8, 5)])
def test_a_scans_spectrum_is_the_pictures_in_groups(shape):
    A = np.random.default_rng(0).normal(size=shape)
    assert_allclose(np.fft.fft(scanning.scan(A)), scanning.predicted_spectrum(A), atol=1e-12)
    (M, N), (m, n), t = shape, np.indices(shape), np.arange(A.size)
    grating = np.cos(2 * np.pi * (2 * m / M + n / N))
    assert_allclose(scanning.scan(grating), np.cos(2 * np.pi * (M + 2) * t / A.size), atol=1e-12)


def table(text):
    return [[int(v) for v in row.split()] for row in text.split("/")]


def test_the_four_printed_patterns():
    assert scanning.lexicographic(8, 8).ravel().tolist() == list(range(64))
    starts = np.array([0, 32, 8, 40, 16, 48, 24, 56])
    assert_array_equal(scanning.interlaced(8, 8), starts[:, None] + np.arange(8))
    assert scanning.bit_reversed(8, 8).tolist() == table(
        "0 32 8 40 2 34 10 42 / 48 16 56 24 50 18 58 26 / 12 44 4 36 14 46 6 38 /"
        "60 28 52 20 62 30 54 22 / 3 35 11 43 1 33 9 41 / 51 19 59 27 49 17 57 25 /"
        "15 47 7 39 13 45 5 37 / 63 31 55 23 61 29 53 21"
    )
    assert scanning.congruential(7, 8, 5, 5).tolist() == table(
        "0 21 42 7 28 49 14 35 / 24 45 10 31 52 17 38 3 / 48 13 34 55 20 41 6 27 /"
        "16 37 2 23 44 9 30 51 / 40 5 26 47 12 33 54 19 / 8 29 50 15 36 1 22 43 /"
        "32 53 18 39 4 25 46 11"
    )


PATTERNS = [
    scanning.interlaced(5, 3),
    scanning.bit_reversed(2, 8),
    scanning.congruential(7, 8, 5, 5),
]


@pytest.mark.parametrize("order", [scanning.lexicographic(4, 6), *PATTERNS])
def test_the_coefficients_that_all_patterns_share(order):
    Q = scanning.coefficients(order)
    assert_allclose(Q[:, :, 0].ravel(), np.eye(order.size)[0], atol=1e-12)
    assert_allclose(Q[0, 0], np.eye(order.size)[0], atol=1e-12)
    (a, b), (M, N) = np.indices(order.shape), order.shape
    assert Q[1, 2, 3] == pytest.approx(
        np.mean(np.exp(-2j * np.pi * (a / M + 2 * b / N + 3 * order / M / N)))
    )


def test_the_coefficients_of_each_pattern():
    M = 16
    nearly_one = np.sinc(1 / M) / np.sinc(1 / M**2)
    assert abs(scanning.coefficients(scanning.lexicographic(M, M))[1, 0, -1]) == pytest.approx(
        nearly_one
    )
    assert abs(scanning.coefficients(scanning.interlaced(M, M))[1, 0, -2]) > 0.95
    Q = abs(scanning.coefficients(scanning.bit_reversed(M, M)))
    m, n, p = np.ix_(*[np.arange(1, M)] * 3)
    assert (Q[1:, :1, 1:M] <= 2 * np.pi * m**2 * p / M**2).all()
    assert (Q[:1, 1:, 1:M] <= 2 * np.pi * n**2 * p / M**2).all()
    assert (Q[1:, 1:, 1:M] <= 2 * np.pi * np.minimum(m, n) ** 2 * p / M**2 + 1e-12).all()
    Q, p = abs(scanning.coefficients(PATTERNS[2])), np.arange(56)
    (m1, n1), expected = np.argwhere(Q[:, :, 1] > 0.5)[0], np.zeros(Q.shape)
    expected[m1 * p % 7, n1 * p % 8, p] = 1
    assert_allclose(Q, expected, atol=1e-12)


def test_the_signal_to_aliasing_ratio_matches_a_simulation():
    order, tiles, frames, U, W = scanning.interlaced(4, 4), 12, 24, 0.4, 1.5
    visits = np.tile(order[..., None] == np.arange(16), (tiles, tiles, frames))
    u, v, f = np.ix_(*map(np.fft.fftfreq, visits.shape))
    inside = (u**2 + v**2) / U**2 + (16 * f / W) ** 2 <= 1
    G = np.fft.fftn(np.random.default_rng(0).normal(size=visits.shape)) * inside
    error = np.fft.fftn(16 * visits * np.fft.ifftn(G)) * inside - G
    measured = 10 * np.log10(np.sum(abs(G) ** 2) / np.sum(abs(error) ** 2))
    assert scanning.signal_to_aliasing(order, U, W) == pytest.approx(measured, abs=0.2)
    assert scanning.signal_to_aliasing(order, 0.5, 0.5) == np.inf


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sampling.reciprocal([[1, 2], [2, 4]]), "singular"),
        (lambda: sampling.density([[1, 0], [0, 0]]), "singular"),
        (lambda: sampling.sample([[1]], 2, "round"), '"raised cosine"'),
        (
            lambda: scanning.congruential(7, 8, 5, 6),
            "step across, 6, and N = 8 must share no factor",
        ),
        (lambda: scanning.congruential(6, 8, 5, 5), "M = 6 and N = 8"),
        (lambda: scanning.bit_reversed(6, 8), "powers of two"),
        (lambda: scanning.coefficients([[0, 0]]), "each step"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
