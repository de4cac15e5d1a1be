"""Models of what the eye sees. Taught in lecture 13.

Spatial frequencies are in cycles per degree of visual angle. Each curve names its published model.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Floats, as_floats, as_positive, as_signal
from labkit.image import _srgb, filters

__all__ = [
    "PIXELS_PER_DEGREE",
    "channel",
    "contrast_sensitivity",
    "flicker_sensitivity",
    "from_light",
    "lightness",
    "luminance",
    "luminous_efficiency",
    "perceptual_error",
    "pixels_per_degree",
    "point_spread",
    "seen",
    "to_light",
]

PIXELS_PER_DEGREE = 60.0
"""The default viewing geometry: a pixel to a minute of arc, as at 300 dpi from 29 cm."""

_NASANEN = 0.525 * math.log(11) + 3.91  # cycles per degree, at a mean luminance of 11 cd/m^2


def pixels_per_degree(dpi: float, centimeters: float) -> float:
    """Return how many pixels fill one degree of the view from a distance.

    >>> round(pixels_per_degree(300, 29))
    60
    """
    return (
        as_positive(dpi, "dpi")
        / 2.54
        * as_positive(centimeters, "centimeters")
        * math.tan(math.pi / 180)
    )


def luminous_efficiency(nanometers: ArrayLike) -> Floats:
    """Return V, the CIE 1931 curve, in the fit of Wyman, Sloan and Shirley (2013)."""
    x = as_floats(nanometers, "nanometers")

    def lobe(peak: float, below: float, above: float) -> Floats:
        return np.exp(-0.5 * ((x - peak) / np.where(x < peak, below, above)) ** 2)

    return 0.821 * lobe(568.8, 46.9, 40.5) + 0.286 * lobe(530.9, 16.3, 31.1)


def luminance(nanometers: ArrayLike, radiance: ArrayLike) -> float:
    """Return 683 lm/W times the integral of V S, in cd/m^2, for S in W/(sr m^2 nm)."""
    x = as_floats(nanometers, "nanometers")
    S = as_floats(radiance, "radiance")
    if x.ndim != 1 or x.shape != S.shape:
        raise UserError(f"nanometers has shape {x.shape} and radiance {S.shape}: give two lists.")
    rising = np.argsort(x, kind="stable")
    return float(683 * np.trapezoid((luminous_efficiency(x) * S)[rising], x[rising]))


def to_light(levels: ArrayLike) -> Floats:
    """Return the light, from 0 to 1, that an sRGB display gives for levels in 0..255.

    >>> to_light([0, 128, 255]).round(3)
    array([0.   , 0.216, 1.   ])
    """
    return _srgb.to_light(np.clip(as_floats(levels, "levels") / 255, 0, 1))


def from_light(light: ArrayLike) -> Floats:
    """Return the sRGB levels, not rounded, that give a light from 0 to 1."""
    return 255 * _srgb.from_light(np.clip(as_floats(light, "light"), 0, 1))


def lightness(light: ArrayLike) -> Floats:
    """Return CIE L*, from 0 to 100, whose equal steps look about equal.

    >>> lightness([0, 0.184, 1]).round()
    array([  0.,  50., 100.])
    """
    Y = as_floats(light, "light")
    return np.where(Y > (6 / 29) ** 3, 116 * np.cbrt(Y) - 16, (29 / 3) ** 3 * Y)


def contrast_sensitivity(frequency: ArrayLike, low_pass: bool = False) -> Floats:
    """Return the relative sensitivity to a grating, by Mannos and Sakrison (1974).

    ``low_pass`` gives the model of Näsänen (1984), which does not overlook errors in tone.
    """
    f = np.abs(as_floats(frequency, "frequency"))
    if low_pass:
        return np.exp(-f / _NASANEN)
    return 2.6 * (0.0192 + 0.114 * f) * np.exp(-((0.114 * f) ** 1.1))


def flicker_sensitivity(hertz: ArrayLike) -> Floats:
    """Return the relative sensitivity to flicker of a large field, by Watson (1986).

    A fast chain of nine low-pass stages excites, and a slower chain of ten inhibits.
    """
    s = 2j * np.pi * 0.00494 * as_floats(hertz, "hertz")
    return np.abs((1 + s) ** -9 - 0.9 * (1 + 1.33 * s) ** -10)


def channel(frequency: ArrayLike, center: float) -> Floats:
    """Return the gain of a band one octave wide, by Peli (1990). Bands an octave apart sum to 1.

    >>> channel([1, 2, 4, 8], center=4)
    array([0., 0., 1., 0.])
    """
    f = np.abs(as_floats(frequency, "frequency")) / as_positive(center, "center")
    return 0.5 + 0.5 * np.cos(np.pi * np.log2(np.clip(f, 0.5, 2)))


def point_spread(pixels_per_degree: float = PIXELS_PER_DEGREE) -> Floats:
    """Return the eye's blur as a kernel that sums to 1: the transform of Näsänen's curve.

    ``pixels_per_degree`` is how many pixels the viewer sees in one degree.
    """
    width = as_positive(pixels_per_degree, "pixels_per_degree") / (2 * np.pi * _NASANEN)
    x = np.arange(-math.ceil(6 * width), math.ceil(6 * width) + 1)
    h = (1 + (x[:, None] ** 2 + x**2) / width**2) ** -1.5
    return h / h.sum()


def seen(image: ArrayLike, pixels_per_degree: float = PIXELS_PER_DEGREE) -> Floats:
    """Return a gray picture as blurred by the eye.

    ``pixels_per_degree`` is how many pixels the viewer sees in one degree.
    """
    return filters.convolve(as_signal(image), point_spread(pixels_per_degree), "same", "edge")


def perceptual_error(
    reference: ArrayLike, other: ArrayLike, pixels_per_degree: float = PIXELS_PER_DEGREE
) -> float:
    """Return the RMS error that is left after the eye's blur, in gray levels.

    The channels of a color picture count alike. ``pixels_per_degree`` is how many pixels the viewer
    sees in one degree.

    >>> board = 255 * (np.indices((64, 64)).sum(axis=0) % 2)
    >>> perceptual_error(np.full((64, 64), 127.5), board) < 1
    True
    """
    a = as_floats(reference, "reference")
    b = as_floats(other, "other")
    if a.shape != b.shape or a.ndim not in (2, 3):
        raise UserError(f"Two pictures of one shape are needed, not {a.shape} and {b.shape}.")
    h = point_spread(pixels_per_degree)
    blurred = [filters.convolve(e, h) for e in np.moveaxis(np.atleast_3d(b - a), 2, 0)]
    return math.sqrt(np.sum(np.square(blurred)) / a.size)
