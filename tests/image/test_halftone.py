import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from labkit import data
from labkit.arrays import to_uint8
from labkit.image import halftone, vision
from labkit.image.halftone import FLOYD_STEINBERG, JARVIS_JUDICE_NINKE

SCREENS = {
    "threshold": [[1]],
    "clustered": halftone.CLUSTERED,
    "bayer": halftone.bayer(16),
    "angled": halftone.angled(4, 1),
    "macro": halftone.macroscreen(halftone.CLUSTERED),
    "blue": halftone.void_and_cluster(32),
}
METHODS = {
    **{name: lambda A, i=index: halftone.screen(A, i) for name, index in SCREENS.items()},
    "floyd": halftone.error_diffusion,
    "serpentine": lambda A: halftone.error_diffusion(A, serpentine=True),
    "jarvis": lambda A: halftone.error_diffusion(A, JARVIS_JUDICE_NINKE),
    "search": halftone.direct_binary_search,
}


def test_the_printed_matrices():
    assert halftone.bayer(4).tolist() == [
        [11, 7, 10, 6],
        [3, 15, 2, 14],
        [9, 5, 12, 8],
        [1, 13, 4, 16],
    ]
    f = np.array([[1, 1, 3, 3], [2, 4, 7, 7], [2, 3, 7, 9], [3, 7, 9, 9]]) / 10
    ink = halftone.pattern_print(to_uint8(255 * (1 - f)), halftone.bayer(2)) == 0
    dots = ink.reshape(4, 2, 4, 2).sum(axis=(1, 3))
    assert dots.tolist() == [[0, 0, 1, 1], [1, 2, 3, 3], [1, 1, 3, 4], [1, 3, 4, 4]]


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_pure_black_and_white_are_unchanged_and_so_is_the_input(method):
    A = 255 * np.random.default_rng(0).integers(0, 2, (19, 23)).astype(np.uint8)
    for picture in (A, 0 * A, A | 255, A[:1, :1]):
        assert_array_equal(method(picture), picture, strict=True)
    A[5:9] = 100
    before = A.copy()
    assert_array_equal(method(A)[A != 100], A[A != 100])
    assert_array_equal(A, before)


@pytest.mark.parametrize("index", SCREENS.values(), ids=SCREENS)
def test_a_screen_gives_the_nearest_tone_and_follows_its_definition(index):
    index = np.array(index)
    for level in range(256):
        tone = halftone.screen(np.full(index.shape, level), index).mean()
        assert abs(tone - level) <= 255 / (2 * index.size)
    A = data.gray("coins")[:50, :71]
    t = np.tile((index - 0.5) / index.size, (50, 71))[:50, :71]
    assert_array_equal(halftone.screen(A, index) == 0, t <= 1 - A / 255)


def test_an_angled_screen_repeats_along_its_lattice():
    ink = halftone.screen(np.full((17, 17), 255 - 75), halftone.angled(4, 1))  # 5 pixels of 17
    assert_array_equal(np.roll(ink, (1, 4), (0, 1)), ink)


def test_void_and_cluster_is_blue():
    dots = halftone.screen(np.full((32, 32), 223), SCREENS["blue"])
    frequency, power = halftone.radial_spectrum(dots, 12)
    assert power[frequency < 0.15].max() < 0.15 < 1 < power[frequency > 0.3].max()
    noise = 255 * (np.random.default_rng(0).random((256, 256)) < 0.3)
    assert_allclose(halftone.radial_spectrum(noise, 8)[1], 1, atol=0.1)


def test_the_dot_profile_predicts_the_spectrum():
    A = data.gray("camera")[100:148, 200:264]
    for index in (halftone.CLUSTERED, [[1, 4, 5, 8], [6, 2, 7, 3]]):
        measured = np.fft.fft2(halftone.screen(A, index) == 0) / A.size
        assert_allclose(halftone.dot_spectrum(A, index), measured, atol=1e-12)


def test_a_printed_dot_has_the_area_of_its_circle():
    one = np.pad([[0]], 2, constant_values=255)
    ink = halftone.printed(one, 1.5, zoom=40) == 0
    assert ink.sum() / 40**2 == pytest.approx(np.pi * 0.75**2, rel=0.01)
    assert_array_equal(ink, np.flip(ink))
    assert not halftone.printed(np.zeros((3, 3)), 1.42).any()


def by_the_book(A, w, serpentine):
    w = np.atleast_2d(w) / np.sum(w)
    f, g, e = 1 - A / 255, np.zeros(A.shape), np.zeros(A.shape)
    for m in range(len(f)):
        step = -1 if serpentine and m % 2 else 1
        for n in range(f.shape[1])[::step]:
            g[m, n] = f[m, n] >= 0.5
            e[m, n] = g[m, n] - f[m, n]
            for (k, l), weight in np.ndenumerate(w):
                if m + k < len(f) and 0 <= (j := n + step * (l - w.shape[1] // 2)) < f.shape[1]:
                    f[m + k, j] -= weight * e[m, n]
    return 255 - 255 * g, e


@given(
    st.integers(0, 999),
    st.sampled_from([FLOYD_STEINBERG, JARVIS_JUDICE_NINKE, [[0], [1]], [0, 0, 0, 0, 3, 2, 2]]),
    st.booleans(),
)
def test_error_diffusion_equals_the_plain_loops(seed, weights, serpentine):
    rng = np.random.default_rng(seed)
    A = rng.integers(0, 256, rng.integers(1, 10, 2))
    H, e = by_the_book(A, weights, serpentine)
    assert_array_equal(halftone.error_diffusion(A, weights, serpentine), H)
    assert_allclose(halftone.diffusion_error(A, weights, serpentine), e, atol=1e-12)


def test_knoxs_constant():
    A = data.gray("camera")
    for weights, c in [([0, 0, 1], 0), (FLOYD_STEINBERG, 0.55), (JARVIS_JUDICE_NINKE, 0.84)]:
        slope = np.polyfit(1 - A.ravel() / 255, halftone.diffusion_error(A, weights).ravel(), 1)[0]
        assert slope == pytest.approx(c, abs=0.011)


def test_the_search_has_the_lowest_perceptual_error():
    A = data.gray("cat", max_side=160)
    errors = {name: vision.perceptual_error(A, method(A)) for name, method in METHODS.items()}
    assert min(errors, key=errors.get) == "search"


def test_no_toggle_or_swap_improves_the_search():
    A = np.random.default_rng(0).integers(1, 255, (6, 7))
    steps = list(halftone.search_steps(A, np.zeros_like(A), 20))
    errors = [vision.perceptual_error(A, H, 20) for H in steps]
    assert (np.diff(errors) < 0).all()
    for m, n, k, l in np.ndindex(6, 7, 6, 7):
        H = steps[-1].copy()
        if (m, n) == (k, l) or (max(abs(m - k), abs(n - l)) == 1 and H[m, n] != H[k, l]):
            H[m, n], H[k, l] = 255 - H[m, n], 255 - H[k, l]
            assert vision.perceptual_error(A, H, 20) > errors[-1] - 1e-5


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: halftone.screen([[9]], [[1, 2], [2, 4]]), "permutation of 1..4, but 3 is missing"),
        (lambda: halftone.screen([[9]], [[0, 1]]), "counts from 0"),
        (lambda: halftone.screen([[0.5]], [[1]]), "0..1 picture"),
        (lambda: halftone.bayer(6), "power of two"),
        (lambda: halftone.error_diffusion([[9]], [[1, 0, 7], [3, 5, 1]]), "not causal"),
        (lambda: halftone.error_diffusion([[9]], [[0, 1, 7]]), "not causal"),
        (lambda: halftone.error_diffusion([[9]], [[0, 7], [5, 1]]), "odd number"),
        (lambda: halftone.error_diffusion([[9]], [0, 0, -1]), "negative"),
        (lambda: halftone.error_diffusion(np.zeros((2, 2, 3))), "color picture"),
        (lambda: halftone.direct_binary_search([[9]], [[9]]), "only 0 and 255"),
        (lambda: halftone.dot_spectrum([[9]], halftone.CLUSTERED), "whole cells"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
