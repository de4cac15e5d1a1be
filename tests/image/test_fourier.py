"""Each closed form of lectures 09 and 10, against the numerical transform."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import fftconvolve

from labkit.image import fourier, optics
from labkit.image.fourier import Grid, circ, jinc, rect, sinc

GRID = Grid(512, 1 / 32)
x, y, u, v = GRID.x, GRID.y, GRID.u, GRID.v
NEAR = np.broadcast_to(np.hypot(u, v) < 4, (512, 512))


def f(x, y):
    return (1 + x + x * y) * np.exp(-np.pi * (x**2 + y**2))


def F(u, v):
    return (1 - 1j * u - u * v) * np.exp(-np.pi * (u**2 + v**2))


def impulse(a, b, step):
    return (a == 0) * (b == 0) / step**2


c, s, du = np.cos(0.5), np.sin(0.5), 1 / 16
EXACT = {
    "linearity": (2 * f(x, y) - f(y, x), 2 * F(u, v) - F(v, u)),
    "scale and shift": (
        f((x - 1) / 2, (y + 0.5) / -0.5),
        F(2 * u, -0.5 * v) * np.exp(-2j * np.pi * (u - 0.5 * v)),
    ),
    "modulation": (f(x, y) * np.exp(2j * np.pi * (3 * x - y)), F(u - 3, v + 1)),
    "reciprocity": (F(x, y), f(-u, -v)),
    "rotation": (f(c * x + s * y, c * y - s * x), F(c * u + s * v, c * v - s * u)),
    "impulse": (impulse(x, y, GRID.step), 1),
    "constant": (1, impulse(u, v, du)),
    "cosine": (
        np.cos(2 * np.pi * (2 * x + y)),
        (impulse(u - 2, v - 1, du) + impulse(u + 2, v + 1, du)) / 2,
    ),
    "line": ((x == 0) / GRID.step, (v == 0) / du),
    "convolution": (fftconvolve(f(x, y), f(y, x))[256:768, 256:768] / 32**2, F(u, v) * F(v, u)),
    "product": (f(x, y) * f(y, x), fftconvolve(F(u, v), F(v, u))[256:768, 256:768] * du**2),
    "rep and comb": (
        fourier.rep(f, x, y, 4, 4),
        F(u, v) * impulse(u % 0.25, v % 0.25, du) / 16,
    ),
}


@pytest.mark.parametrize(("signal", "spectrum"), EXACT.values(), ids=EXACT)
def test_a_relation_holds_to_rounding(signal, spectrum):
    assert_allclose(GRID.transform(signal), np.broadcast_to(spectrum, (512, 512)), atol=1e-9)


def test_rect_and_circ_to_the_grids_accuracy():
    assert_allclose(GRID.transform(rect(x, y))[NEAR], sinc(u, v)[NEAR], atol=0.005)
    assert_allclose(GRID.transform(circ(x, y))[NEAR], jinc(u, v)[NEAR], atol=0.012)
    assert_allclose(GRID.transform(rect(x))[256, 200:312] * du, sinc(u)[0, 200:312], atol=0.005)
    r = np.linspace(0, 0.5, 2001)
    assert_allclose(fourier.hankel(r, 1 + 0 * r, u[0, 200:312]), jinc(u[0, 200:312]), atol=1e-6)


def test_parseval_the_initial_value_and_hermitian_symmetry():
    grid = Grid(65, 0.2)
    g = np.random.default_rng(0).normal(size=(65, 65))
    G = grid.transform(g)
    assert np.sum(abs(G) ** 2) / 13**2 == pytest.approx(np.sum(g**2) * 0.04)
    assert G[32, 32] == pytest.approx(g.sum() * 0.04)
    assert_allclose(G, np.flip(G).conj())
    assert_allclose(grid.inverse(G), g, atol=1e-12)


LENS, SENSOR = optics.Lens(diameter=6250, distance=50_000, wavelength=0.5), Grid(512, 0.5)
H = LENS.transfer(SENSOR)


def test_the_airy_pattern_and_its_mtf():
    spread = optics.point_spread(SENSOR, H)[256]
    assert_allclose(spread / spread.max(), LENS.airy(SENSOR.positions), atol=0.003)
    assert_allclose(abs(optics.otf(SENSOR, H)[256]), LENS.mtf(SENSOR.frequencies), atol=0.005)
    assert (LENS.rayleigh, LENS.airy(LENS.rayleigh)) == pytest.approx((1.22 * 4, 0), abs=2e-3)
    triangle = np.maximum(1 - abs(SENSOR.frequencies) / LENS.cutoff, 0)
    assert_allclose(optics.otf(SENSOR, LENS.transfer(SENSOR, rect))[256], triangle, atol=0.01)


def test_the_dip_at_the_rayleigh_distance():
    middle = [optics.two_points(SENSOR, H, LENS.rayleigh, p)[256, 256] for p in (None, 0, np.pi)]
    assert_allclose(middle, [0.735, 1.47, 0], atol=0.01)


def test_a_gratings_contrast_is_scaled_by_the_mtf():
    grating = np.broadcast_to(1 + np.cos(2 * np.pi * SENSOR.x / 16), (512, 512))
    assert np.ptp(optics.image(SENSOR, H, grating)) / 2 == pytest.approx(
        LENS.mtf(1 / 16), abs=0.005
    )
    assert_allclose(optics.image(SENSOR, H, 4 + 0 * grating, coherent=True), 4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: GRID.transform(np.ones((3, 3))), "side is 512"),
        (lambda: Grid(64, 0), "step must be positive"),
        (lambda: LENS.transfer(Grid(64, 3)), "step of at most 2"),
        (lambda: optics.image_distance(50, 40), "beyond the focal length"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
