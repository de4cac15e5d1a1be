"""The continuous 2-D Fourier transform, on a grid with physical units. Taught in lecture 09.

F(u, v) is the integral of f(x, y) exp(-j 2 pi (u x + v y)). In these arrays x grows with the
column and y with the row, so ``show.field`` draws them with y upward.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, special

from labkit._support._errors import UserError
from labkit.arrays import Complexes, Floats, as_count, as_floats, as_positive, as_samples

__all__ = ["Grid", "circ", "hankel", "jinc", "rect", "rep", "sinc"]


@dataclass(frozen=True)
class Grid:
    """``size`` x ``size`` points, ``step`` apart, with the origin at index ``size // 2``.

    >>> grid = Grid(64, 1 / 8)
    >>> F = grid.transform(np.exp(-np.pi * (grid.x**2 + grid.y**2)))
    >>> np.allclose(F, np.exp(-np.pi * (grid.u**2 + grid.v**2)))
    True
    """

    size: int
    step: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", as_count(self.size, "size", least=2))
        as_positive(self.step, "step")

    @property
    def positions(self) -> Floats:
        """The values of x, and of y."""
        return (np.arange(self.size, dtype=np.float64) - self.size // 2) * self.step

    @property
    def frequencies(self) -> Floats:
        """The values of u, and of v, in cycles per unit of length."""
        return self.positions / (self.size * self.step**2)

    @property
    def x(self) -> Floats:
        return self.positions[None, :]

    @property
    def y(self) -> Floats:
        return self.positions[:, None]

    @property
    def u(self) -> Floats:
        return self.frequencies[None, :]

    @property
    def v(self) -> Floats:
        return self.frequencies[:, None]

    def transform(self, f: ArrayLike) -> Complexes:
        """Return F at every (u, v): the integral as a sum, with ``step**2`` for dx dy."""
        return fft.fftshift(fft.fft2(fft.ifftshift(self._whole(f)))) * self.step**2

    def inverse(self, F: ArrayLike) -> Complexes:
        """Return f at every (x, y)."""
        return fft.fftshift(fft.ifft2(fft.ifftshift(self._whole(F)))) / self.step**2

    def _whole(self, values: ArrayLike) -> Floats | Complexes:
        z = np.asarray(values, complex if np.iscomplexobj(values) else float)
        if z.ndim not in (0, 2) or not set(z.shape) <= {1, self.size}:
            raise UserError(f"The array has shape {z.shape}, but the grid's side is {self.size}.")
        if not np.isfinite(z).all():
            raise UserError("The array holds NaN or infinity.")
        return np.broadcast_to(z, (self.size, self.size))


def rect(x: ArrayLike, y: ArrayLike = 0) -> Floats:
    """Return 1 within the unit square around the origin, 1/2 on its sides, and 0 outside.

    Without ``y``, it is the cut along the x axis.

    >>> rect([0, 0.5, 0.6])
    array([1. , 0.5, 0. ])
    """
    return _within_half(np.abs(as_floats(x, "x"))) * _within_half(np.abs(as_floats(y, "y")))


def circ(x: ArrayLike, y: ArrayLike = 0) -> Floats:
    """Return 1 within the circle of *diameter* 1, 1/2 on it, and 0 outside.

    Without ``y``, it is the cut along the x axis.
    """
    return _within_half(np.hypot(as_floats(x, "x"), as_floats(y, "y")))


def sinc(x: ArrayLike, y: ArrayLike = 0) -> Floats:
    """Return sin(pi x) / (pi x) times the same of y: the transform of rect.

    Without ``y``, it is the cut along the x axis.
    """
    return np.sinc(as_floats(x, "x")) * np.sinc(as_floats(y, "y"))


def jinc(x: ArrayLike, y: ArrayLike = 0) -> Floats:
    """Return J1(pi r) / (2 r): the transform of circ. At the origin it is the area, pi / 4.

    Without ``y``, it is the cut along the x axis.

    >>> jinc([0, 1.22]).round(3) + 0
    array([0.785, 0.   ])
    """
    r = np.maximum(np.hypot(as_floats(x, "x"), as_floats(y, "y")), 1e-20)
    return special.j1(np.pi * r) / (2 * r)


def rep(
    f: Callable[[Floats, Floats], ArrayLike], x: ArrayLike, y: ArrayLike, X: float, Y: float
) -> Floats:
    """Return the sum of f(x - m X, y - n Y), for an f that is zero beyond one period's distance.

    >>> rep(rect, [0, 1, 2, 3], 0, X=3, Y=3)
    array([1., 0., 0., 1.])
    """
    near_x = as_floats(x, "x") % as_positive(X, "X")
    near_y = as_floats(y, "y") % as_positive(Y, "Y")
    return np.sum([np.asarray(f(near_x - m * X, near_y - n * Y)) for m, n in np.ndindex(2, 2)], 0)


def hankel(r: ArrayLike, f: ArrayLike, rho: ArrayLike) -> Floats:
    """Transform a circularly symmetric f: 2 pi times the integral of f J0(2 pi rho r) r."""
    radii = as_samples(r, "r")
    values = as_samples(f, "f")
    if radii.shape != values.shape:
        raise UserError(f"There are {len(radii)} radii, but {len(values)} values.")
    rising = np.argsort(radii, kind="stable")
    radii, values = radii[rising], values[rising]
    kernel = special.j0(2 * np.pi * as_floats(rho, "rho")[..., None] * radii)
    return 2 * np.pi * np.trapezoid(values * kernel * radii, radii)


def _within_half(distance: Floats) -> Floats:
    return np.heaviside(np.round(0.5 - distance, 12), 0.5)
