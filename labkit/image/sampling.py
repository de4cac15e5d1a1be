"""Sampling, lattices and reconstruction. Taught in lecture 11.

A fine picture stands in for the continuous scene, and ``interval`` counts its pixels. A lattice
is a 2 x 2 matrix whose *columns* are its basis vectors.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Floats, as_choice, as_count, as_floats, as_positive, as_signal

__all__ = [
    "APERTURES",
    "SPOTS",
    "alias",
    "aperture_response",
    "density",
    "lattice_points",
    "reciprocal",
    "reconstruct",
    "sample",
]

_Profile = Callable[[Floats], Floats]

_RESPONSES: dict[str, _Profile] = {  # of the frequency, in cycles per interval
    "point": np.ones_like,
    "rectangular": np.sinc,
    "raised cosine": lambda u: np.sinc(2 * u) + (np.sinc(2 * u - 1) + np.sinc(2 * u + 1)) / 2,
    "ideal": lambda u: np.heaviside(0.5 - np.abs(u), 0),
}
APERTURES = tuple(_RESPONSES)
"""A point; a square one interval wide; a raised cosine two intervals wide; an ideal low-pass."""


def _hold(g: Floats, X: int) -> Floats:
    nearest = (2 * np.arange(g.shape[1] * X) + X) // (2 * X)
    return g.take(nearest, axis=1, mode="clip")


def _linear(g: Floats, X: int) -> Floats:
    steps = np.diff(g, append=g[:, -1:])
    return (g[..., None] + steps[..., None] * (np.arange(X) / X)).reshape(len(g), -1)


def _sinc(g: Floats, X: int) -> Floats:
    from scipy.signal import resample  # which sums the sincs of a periodic signal, by the FFT

    mirrored = np.hstack([g, g[:, ::-1]])
    return resample(mirrored, mirrored.shape[1] * X, axis=1)[:, : g.shape[1] * X]


_SPOTS = {"hold": _hold, "linear": _linear, "sinc": _sinc}  # each makes the rows X times as long
SPOTS = tuple(_SPOTS)
"""The shapes with which ``reconstruct`` can draw a sample."""


def alias(frequency: ArrayLike, interval: ArrayLike = 1) -> Floats:
    """Return the frequency nearest to zero that has the same samples, with its sign.

    ``interval`` is the distance between samples, in the unit that the frequency is counted per.

    >>> alias([0.2, 0.7, 1.1]).round(6)
    array([ 0.2, -0.3,  0.1])
    """
    u = as_floats(frequency, "frequency")
    X = as_floats(interval, "interval")
    if X.min() <= 0:
        raise UserError(f"interval must be positive, not {interval!r}.")
    return u - np.floor(u * X + 0.5) / X


def aperture_response(aperture: str, frequency: ArrayLike, interval: float = 1) -> Floats:
    """Return the gain along one axis of an aperture from ``APERTURES``.

    ``interval`` is the distance between samples, to which the aperture is scaled.
    """
    response = as_choice(aperture, _RESPONSES, "aperture")
    return response(as_floats(frequency, "frequency") * as_positive(interval, "interval"))


def sample(image: ArrayLike, interval: int, aperture: str = "point") -> Floats:
    """Return every ``interval``-th pixel from the first, as seen through an aperture.

    ``aperture`` is one of ``APERTURES``.

    >>> sample([[0, 1, 2, 3, 4]], 2).round(6) + 0
    array([[0., 2., 4.]])
    """
    from scipy.fft import dct, idct  # a cosine series mirrors the picture, and so has no seam

    g = np.atleast_2d(as_floats(as_signal(image)))
    X = as_count(interval, "interval")
    for _ in range(2):
        gain = aperture_response(aperture, np.arange(g.shape[1]) / (2 * g.shape[1]), X)
        g = (g if (gain == 1).all() else idct(dct(g) * gain))[:, ::X].T
    return g.copy()


def reconstruct(samples: ArrayLike, interval: int, spot: str = "sinc") -> Floats:
    """Draw a spot from ``SPOTS`` at each sample. Sample [m, n] lands on [m, n] * interval.

    Beyond the last sample the edge value is held for "hold" and "linear". For "sinc" the samples
    are mirrored there. ``spot`` is its name.

    >>> reconstruct([[0, 4]], 2, "linear")[0]
    array([0., 2., 4., 4.])
    """
    g = np.atleast_2d(as_floats(as_signal(samples, "samples")))
    X = as_count(interval, "interval")
    interpolate = as_choice(spot, _SPOTS, "spot")
    return interpolate(interpolate(g.T, X).T, X)


def density(lattice: ArrayLike) -> float:
    """Return the number of points in a unit of area: 1 / |det X|.

    >>> density([[1, 0.5], [0, 0.5]])
    2.0
    """
    return float(1 / abs(np.linalg.det(_basis(lattice))))


def reciprocal(lattice: ArrayLike) -> Floats:
    """Return U, the inverse of X transposed. Sampling repeats a spectrum at its points.

    >>> reciprocal([[1, 0.5], [0, 0.5]])
    array([[ 1.,  0.],
           [-1.,  2.]])
    """
    return np.linalg.inv(_basis(lattice).T).astype(np.float64) + 0.0


def lattice_points(lattice: ArrayLike, reach: float) -> Floats:
    """Return the points with |x| and |y| up to ``reach``, one in each row, the nearest first."""
    X = _basis(lattice)
    most = np.ceil(as_positive(reach, "reach") * np.abs(np.linalg.inv(X)).sum(axis=1))
    if most.prod() > 10**6:
        raise UserError(f"A reach of {reach:g} holds millions of points. Choose a smaller one.")
    steps = np.mgrid[-most[0] : most[0] + 1, -most[1] : most[1] + 1].reshape(2, -1)
    points = (X @ steps).T
    points = points[np.abs(points).max(axis=1) <= reach * (1 + 1e-12)]
    return points[np.argsort(np.hypot(*points.T).round(12), kind="stable")]


def _basis(lattice: ArrayLike) -> Floats:
    X = as_floats(lattice, "lattice")
    if X.shape != (2, 2):
        raise UserError(f"lattice has shape {X.shape}, but must be 2 x 2, a vector in each column.")
    if abs(np.linalg.det(X)) <= 1e-12 * np.linalg.norm(X, axis=0).prod():
        raise UserError("The lattice is singular: its two basis vectors must not lie on one line.")
    return X
