"""Spotlight synthetic aperture radar, from echoes in time to a picture. Taught in lecture 21.

Units are meters, seconds and Hz. At the angle theta the aircraft is at -R (cos theta, sin theta),
so x is range and y is cross-range. Signals are complex, with the carrier taken out, and time
counts from the echo of the scene's center.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import Complexes, Floats, as_floats, as_positive, as_samples

__all__ = ["LIGHT", "Radar", "dechirp", "echoes", "form_image"]

LIGHT = 299_792_458.0
"""The speed of light, in meters a second."""

_OVERSAMPLING = 2  # of the spectrum, so that it can be interpolated


@dataclass(frozen=True)
class Radar:
    """A chirp, sent over an ``aperture`` in degrees, at a patch of ground of a ``radius``.

    The chirp sweeps a ``bandwidth`` around the ``carrier``, both in Hz, in a ``duration`` in
    seconds. ``distance`` is that to the patch's center. Lengths are in meters.
    """

    carrier: float = 3e9
    bandwidth: float = 300e6
    duration: float = 1e-6
    aperture: float = 5.7
    distance: float = 20_000.0
    radius: float = 16.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            as_positive(value, name)
        if self.bandwidth >= 2 * self.carrier or self.aperture > 90:
            raise UserError(
                "The bandwidth must be below twice the carrier, and the aperture at most 90°."
            )
        if self.duration < 8 * self.radius / LIGHT:
            raise UserError(
                "The pulse must last at least twice as long as the scene's echoes spread."
            )

    @property
    def resolution(self) -> tuple[float, float]:
        """The distance from a point's peak to its first zero: in range, and in cross-range."""
        return LIGHT / (2 * self.bandwidth), LIGHT / (
            2 * self.carrier * math.radians(self.aperture)
        )

    @property
    def degrees(self) -> Floats:
        """The angle of each pulse. They are so close that the scene does not alias."""
        count = max(8, math.ceil(_OVERSAMPLING * 2 * self.radius / self.resolution[1]))
        return ((np.arange(count) + 0.5) / count - 0.5) * self.aperture

    @property
    def times(self) -> Floats:
        """The receiver's sampling times, from the first echo's start to the last one's end."""
        rate = 1.25 * max(self.bandwidth, 50 / self.duration)
        half = math.ceil(rate * (self.duration / 2 + 2.2 * self.radius / LIGHT))
        return np.arange(-half, half + 1, dtype=np.float64) / rate

    @property
    def rho(self) -> Floats:
        """The spatial frequency, in cycles a meter, that each sample of ``dechirp`` measures."""
        return 2 * (self.carrier + self.bandwidth * self.times / self.duration) / LIGHT

    def chirp(self, t: ArrayLike) -> Complexes:
        """Return the pulse exp(j alpha t^2) rect(t / T), with alpha = pi B / T."""
        share = as_floats(t, "t") / self.duration
        return np.exp(1j * np.pi * self.bandwidth * self.duration * share**2) * (
            np.abs(share) <= 0.5
        )


def echoes(radar: Radar, x: ArrayLike, y: ArrayLike, reflectivity: ArrayLike = 1) -> Complexes:
    """Return pulses x times: the sum of one delayed chirp for each point target.

    ``reflectivity`` is one complex amplitude, or one for each target.
    """
    x, y, g = (
        np.ravel(a)
        for a in np.broadcast_arrays(
            as_floats(x, "x"), as_floats(y, "y"), np.asarray(reflectivity, complex)
        )
    )
    if (farthest := np.hypot(x, y).max()) > radar.radius * (1 + 1e-9):
        raise UserError(
            f"A target is {farthest:g} m out, beyond the lit radius of {radar.radius:g} m."
        )
    theta = np.radians(radar.degrees)[:, None]
    R = radar.distance
    delays = 2 * (np.hypot(x + R * np.cos(theta), y + R * np.sin(theta)) - R) / LIGHT
    received = g * np.exp(-2j * np.pi * radar.carrier * delays)
    return _chirps(
        radar.times, delays, received, np.pi * radar.bandwidth / radar.duration, radar.duration
    )


def dechirp(radar: Radar, echoes: ArrayLike) -> Complexes:
    """Return the scene's spectrum along each pulse's direction, at the frequencies ``radar.rho``.

    Mixing with the chirp turns each echo into a tone. A filter then delays each tone so that all
    start together, which also removes the small phase alpha tau^2 that the mixing leaves.
    """
    t = radar.times
    sweep = radar.bandwidth / radar.duration
    tones = _checked(radar, echoes) * np.exp(-1j * np.pi * sweep * t**2)
    f = np.fft.fftfreq(len(t), t[1] - t[0])
    return np.fft.ifft(np.fft.fft(tones) * np.exp(-1j * np.pi * f**2 / sweep))


def form_image(
    radar: Radar, slices: ArrayLike, positions: ArrayLike, polar: bool = True
) -> Complexes:
    """Return the reflectivity at [y, x] for the given positions. A lone target peaks at its own.

    The slices are interpolated from their polar grid to a rectangular one, which is transformed.
    ``polar=False`` pretends that they already lie on a rectangle.
    """
    P = _checked(radar, slices)
    at = as_samples(positions, "positions")
    rho = radar.rho
    theta = np.radians(radar.degrees)
    half = math.radians(radar.aperture) / 2
    low, middle, high = (2 * (radar.carrier + s * radar.bandwidth / 2) / LIGHT for s in (-1, 0, 1))
    step = min(1 / (4 * radar.radius), (high - low) / 32, middle * half / 16)
    u = np.arange(low * math.cos(half) + step / 2, high, step)
    v = (np.arange(-(n := math.ceil(high * half / step)), n) + 0.5)[:, None] * step
    radius, angle = (
        (np.hypot(u, v), np.arctan2(v, u)) if polar else np.broadcast_arrays(u, v / middle)
    )
    is_measured = (low <= radius) & (radius <= high) & (np.abs(angle) <= half)
    places = [(angle - theta[0]) / (theta[1] - theta[0]), (radius - rho[0]) / (rho[1] - rho[0])]
    G = ndimage.map_coordinates(P, places, order=3, mode="nearest") * is_measured
    down = np.exp(2j * np.pi * np.outer(at, v))
    across = np.exp(2j * np.pi * np.outer(u, at))
    return _product(_product(down, G), across) / is_measured.sum()


def _product(a: Complexes, b: Complexes) -> Complexes:
    """Return a @ b. The operator's own last bits would depend on the number of threads."""
    return np.vecdot(a.conj()[:, None], b.T.copy())


def _checked(radar: Radar, signals: ArrayLike) -> Complexes:
    z = np.asarray(signals, np.complex128)
    shape = (len(radar.degrees), len(radar.times))
    if z.shape != shape:
        raise UserError(f"This radar records pulses x samples = {shape}, not {z.shape}.")
    return z


@compiled
def _chirps(t: Floats, delays: Floats, received: Complexes, alpha: float, T: float) -> Complexes:
    """Add up exp(j alpha (t - delay)^2) within the pulse, by a recurrence in place of each exp."""
    r = np.zeros((len(delays), len(t)), np.complex128)
    dt = t[1] - t[0]
    quickening = np.exp(2j * alpha * dt**2)
    for pulse, target in np.ndindex(delays.shape):
        delay = delays[pulse, target]
        first = np.searchsorted(t, delay - T / 2)
        end = np.searchsorted(t, delay + T / 2)
        late = t[first] - delay
        z = received[pulse, target] * np.exp(1j * alpha * late**2)
        turn = np.exp(1j * alpha * dt * (2 * late + dt))
        for n in range(first, end):
            r[pulse, n] += z
            z, turn = z * turn, turn * quickening
    return r
