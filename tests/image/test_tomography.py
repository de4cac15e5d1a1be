import numpy as np
import pytest
from numpy.testing import assert_allclose
from skimage import transform

from labkit.image import radar, tomography

DEGREES = np.arange(0, 180, 1.5)
sizes = pytest.mark.parametrize("size", [96, 97])


def relative(a, b):
    return np.linalg.norm(a - b) / np.linalg.norm(b)


@sizes
def test_radon_equals_the_closed_form_and_scikit_images(size):
    f, degrees = tomography.phantom(size), np.arange(-200, 400, 7.5)
    ours, theirs = tomography.radon(f, degrees), transform.radon(f, degrees)
    exact = tomography.exact_radon(size, degrees)
    assert relative(ours, theirs) < 0.01
    assert relative(ours, exact) < min(0.04, 1.05 * relative(theirs, exact))
    assert_allclose(ours.sum(axis=0), f.sum(), rtol=0.01)


@sizes
def test_backprojection_equals_scikit_images_in_both_directions(size):
    f = tomography.phantom(size)
    for p in (tomography.radon(f, DEGREES), transform.radon(f, DEGREES)):
        theirs = transform.iradon(p, DEGREES)
        assert_allclose(tomography.filtered_backprojection(p, DEGREES), theirs, atol=1e-9)
        assert_allclose(tomography.convolution_backprojection(p, DEGREES), theirs, atol=1e-9)
        assert relative(theirs, f) < 0.2
    plain = transform.iradon(p, DEGREES, filter_name=None)
    assert_allclose(tomography.backproject(p, DEGREES), 2 * plain, atol=1e-9)


@sizes
def test_every_method_recovers_the_ellipses_from_their_exact_projections(size):
    f, p = tomography.phantom(size), tomography.exact_radon(size, DEGREES)
    errors = [relative(g, f) for g in tomography.art_steps(p, DEGREES, 3, 0.3, positive=True)]
    assert errors[-1] < min(0.15, errors[0])
    assert relative(tomography.direct_fourier(p, DEGREES), f) < 0.18
    assert relative(tomography.filtered_backprojection(p, DEGREES), f) < 0.16
    assert relative(tomography.filtered_backprojection(p, DEGREES, "Hann"), f) < 0.3
    shuffled = np.random.default_rng(0).permutation(len(DEGREES))
    again = tomography.direct_fourier(p[:, shuffled], DEGREES[shuffled])
    assert_allclose(again, tomography.direct_fourier(p, DEGREES), atol=1e-9)


@pytest.mark.parametrize("size", [1, 2, 3, 8, 9])
def test_the_center_and_the_rim(size):
    point = np.zeros((size, size))
    point[size // 2, size // 2] = 1
    assert (tomography.radon(point, DEGREES).argmax(axis=0) == size // 2).all()
    disk = tomography.circle(size)
    assert_allclose(tomography.radon(disk, [0])[:, 0], disk.sum(axis=0), atol=1e-12)
    assert not tomography.filtered_backprojection(np.ones((size, 120)), DEGREES)[~disk].any()


def test_kaczmarz_ends_at_the_smallest_solution():
    W, f = np.random.default_rng(0).normal(size=(3, 5)), np.arange(5)
    steps = list(tomography.kaczmarz_steps(W, W @ f, 300))
    assert W[1] @ steps[1] == pytest.approx(W[1] @ f)
    assert_allclose(steps[-1], np.linalg.pinv(W) @ W @ f, atol=1e-8)


def test_bad_input_names_its_cause():
    with pytest.raises(ValueError, match=r"a column for each of the 120 angles\. Transpose"):
        tomography.filtered_backprojection(np.ones((120, 9)), DEGREES)


def test_an_echo_is_the_delayed_chirp():
    R = radar.Radar()
    theta = np.radians(R.degrees[3])
    tau = (
        2
        * (np.hypot(7 + R.distance * np.cos(theta), -5 + R.distance * np.sin(theta)) - R.distance)
        / radar.LIGHT
    )
    expected = 0.5j * R.chirp(R.times - tau) * np.exp(-2j * np.pi * R.carrier * tau)
    assert_allclose(radar.echoes(R, 7, -5, 0.5j)[3], expected, atol=1e-7)


def test_dechirping_gives_a_slice_of_the_spectrum():
    R = radar.Radar(distance=1e7)
    theta, inner = np.radians(R.degrees)[:, None], abs(R.times) < 0.3 * R.duration
    expected = np.exp(-2j * np.pi * R.rho * (7 * np.cos(theta) - 5 * np.sin(theta)))
    assert_allclose(
        radar.dechirp(R, radar.echoes(R, 7, -5))[:, inner], expected[:, inner], atol=0.1
    )


@pytest.mark.parametrize(
    "R",
    [radar.Radar(), radar.Radar(bandwidth=100e6, aperture=9), radar.Radar(10e9, 500e6, aperture=1)],
)
@pytest.mark.parametrize("place", [(0, 0), (11, -9), (-3.3, 14)])
def test_a_point_is_where_it_was_put_and_as_sharp_as_theory_says(R, place):
    at = np.arange(-18, 18, 0.02)
    g = abs(radar.form_image(R, radar.dechirp(R, radar.echoes(R, *place)), at))
    row, column = np.unravel_index(g.argmax(), g.shape)
    assert (at[column], at[row]) == pytest.approx(place, abs=0.03)
    assert g.max() == pytest.approx(1, abs=0.08)
    widths = [0.02 * np.sum(cut > g.max() / np.sqrt(2)) for cut in (g[row], g[:, column])]
    assert_allclose(widths, 0.886 * np.array(R.resolution), rtol=0.08)


def test_a_bad_radar_names_its_cause():
    with pytest.raises(ValueError, match="beyond the lit radius"):
        radar.echoes(radar.Radar(), 99, 0)
    with pytest.raises(ValueError, match="pulses x samples"):
        radar.dechirp(radar.Radar(), np.ones((3, 3)))
    with pytest.raises(ValueError, match="bandwidth must be positive"):
        radar.Radar(bandwidth=0)


@pytest.mark.parametrize("shape", [(64, 64), (45, 70), (70, 45), (5, 30)])
def test_no_part_of_a_photo_is_dropped(shape):
    f = 100 + np.random.default_rng(0).random(shape)
    assert_allclose(tomography.radon(f, [0, 90]).sum(axis=0), f.sum())
    assert_allclose(tomography.radon(f, DEGREES).sum(axis=0), f.sum(), rtol=0.03)
