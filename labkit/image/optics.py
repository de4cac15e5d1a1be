"""What a lens does to a picture. Taught in lecture 10. Use one unit for all lengths.

The functions that take ``H`` work from the coherent transfer function, sampled on a ``Grid``.
``Lens`` gives that, and the closed forms for a clear round pupil.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Complexes, Floats, as_floats, as_positive
from labkit.image.fourier import Grid, circ, jinc

__all__ = ["Lens", "image", "image_distance", "otf", "point_spread", "two_points"]

_FIRST_ZERO = 1.2196698912665045  # of jinc


def image_distance(focal_length: float, object_distance: float) -> float:
    """Return d_i from 1/f = 1/d_i + 1/d_o. The magnification is d_i / d_o.

    >>> image_distance(50, 100)
    100.0
    """
    if not object_distance > as_positive(focal_length, "focal_length"):
        raise UserError("An object forms a real image only from beyond the focal length.")
    return 1 / (1 / focal_length - 1 / object_distance)


@dataclass(frozen=True)
class Lens:
    """A pupil of a ``diameter``, at a ``distance`` from the image, at one ``wavelength``."""

    diameter: float
    distance: float
    wavelength: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            as_positive(value, name)

    @property
    def cutoff(self) -> float:
        """The highest frequency in an incoherent image. A coherent field reaches half of it."""
        return self.diameter / (self.wavelength * self.distance)

    @property
    def rayleigh(self) -> float:
        """The radius of the Airy pattern's first dark ring."""
        return _FIRST_ZERO / self.cutoff

    def transfer(
        self, grid: Grid, pupil: Callable[[Floats, Floats], ArrayLike] = circ
    ) -> Complexes:
        """Return H_C(u, v) = P(lambda d u, lambda d v). ``pupil`` takes x and y in diameters."""
        if grid.step * self.cutoff > 0.5:
            raise UserError(f"This lens needs a grid with a step of at most {0.5 / self.cutoff:g}.")
        return np.asarray(pupil(grid.u / self.cutoff, grid.v / self.cutoff), np.complex128)

    def airy(self, r: ArrayLike) -> Floats:
        """Return the incoherent point spread of a clear round pupil, relative to its peak."""
        return (jinc(self.cutoff * as_floats(r, "r")) * 4 / np.pi) ** 2

    def mtf(self, frequency: ArrayLike) -> Floats:
        """Return the MTF of a clear round pupil: the overlap of two shifted copies of it."""
        s = np.minimum(np.abs(as_floats(frequency, "frequency")) / self.cutoff, 1)
        return 2 / np.pi * (np.arccos(s) - s * np.sqrt(1 - s**2))


def point_spread(grid: Grid, H: ArrayLike) -> Floats:
    """Return the incoherent point spread |h_C|^2, scaled to an integral of 1."""
    intensity = np.abs(grid.inverse(H)) ** 2
    if not intensity.any():
        raise UserError("This pupil lets no light through.")
    return intensity / (intensity.sum() * grid.step**2)


def otf(grid: Grid, H: ArrayLike) -> Complexes:
    """Return the optical transfer function. Its magnitude is the MTF."""
    return grid.transform(point_spread(grid, H))


def two_points(grid: Grid, H: ArrayLike, separation: float, phase: float | None = None) -> Floats:
    """Return the image of two points on the x axis, relative to the peak of one alone.

    They are incoherent, or coherent with a ``phase`` between them, in radians.
    """
    shift = np.exp(1j * np.pi * grid.u * float(as_floats(separation, "separation")))
    left = grid.inverse(grid._whole(H) * shift)
    right = grid.inverse(grid._whole(H) / shift)
    if phase is None:
        both = np.abs(left) ** 2 + np.abs(right) ** 2
    else:
        both = np.abs(left + np.exp(1j * phase) * right) ** 2
    return both / (np.abs(grid.inverse(H)).max() ** 2 or 1)


def image(grid: Grid, H: ArrayLike, intensity: ArrayLike, coherent: bool = False) -> Floats:
    """Return the image of an object that repeats beyond the grid, at a magnification of 1.

    In ``coherent`` light the amplitudes add, and otherwise the intensities.
    """
    light = as_floats(intensity, "intensity")
    if light.min() < 0:
        raise UserError("An intensity cannot be negative.")
    if coherent:
        return np.abs(grid.inverse(grid._whole(H) * grid.transform(np.sqrt(light)))) ** 2
    return grid.inverse(otf(grid, H) * grid.transform(light)).real
