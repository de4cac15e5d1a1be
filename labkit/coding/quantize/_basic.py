"""What a quantizer is, and those that need no histogram."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Floats, Integers, as_count, as_floats, as_pmf, as_samples, round_half_away


@dataclass(frozen=True, init=False, eq=False)
class Quantizer:
    """P cells [t_n, t_n+1) and the level r_n that stands for each.

    There are P + 1 thresholds. A value beyond the outer two goes to the nearest cell.

    >>> q = Quantizer([0, 128, 256], [64, 192])
    >>> q([0, 127, 128, 300])
    array([ 64.,  64., 192., 192.])
    """

    thresholds: Floats
    levels: Floats

    def __init__(self, thresholds: ArrayLike, levels: ArrayLike) -> None:
        t = np.array(thresholds, dtype=np.float64)
        r = as_floats(levels, "levels").copy()
        if r.ndim != 1 or t.shape != (len(r) + 1,):
            raise UserError(
                f"{r.size} levels need a list of {r.size + 1} thresholds, the two outer ones "
                f"included, but {t.size} were given."
            )
        if not (t[:-1] <= t[1:]).all():
            raise UserError(f"The thresholds must be in rising order, but are {t.tolist()}.")
        t.flags.writeable = r.flags.writeable = False
        object.__setattr__(self, "thresholds", t)
        object.__setattr__(self, "levels", r)

    def index(self, values: ArrayLike) -> Integers:
        """Return the number n of the cell that holds each value."""
        return np.searchsorted(self.thresholds[1:-1], as_floats(values), side="right")

    def __call__(self, values: ArrayLike) -> Floats:
        """Return each value's level, as ``float64`` so that ``A - q(A)`` cannot wrap around."""
        return self.levels[self.index(values)]

    def msqe(self, pmf: ArrayLike) -> float:
        """Return the mean squared quantization error: the sum of (l - Q(l))^2 p(l)."""
        p = as_pmf(pmf)
        l = np.arange(len(p))
        return float(np.sum((l - self(l)) ** 2 * p))


def uniform(count: int, low: float = 0, high: float = 256) -> Quantizer:
    """Return ``count`` equal cells from ``low`` to ``high``, each with its level in the middle.

    >>> uniform(4).levels
    array([ 32.,  96., 160., 224.])
    """
    if not -np.inf < low < high < np.inf:
        raise UserError(f"low must be finite and below high, but they are {low} and {high}.")
    t = np.linspace(float(low), float(high), as_count(count) + 1)
    return Quantizer(t, (t[:-1] + t[1:]) / 2)


def midpoints(levels: ArrayLike, low: float = 0, high: float = 256, whole: bool = True) -> Floats:
    """Return the best thresholds for the given levels: halfway between neighbors.

    ``low`` and ``high`` are added as the outer ends. ``whole=False`` leaves the thresholds
    unrounded.

    >>> midpoints([10, 15, 200])
    array([  0.,  13., 108., 256.])
    """
    r = as_samples(levels, "levels")
    inner = (r[:-1] + r[1:]) / 2
    return np.concatenate([[low], round_half_away(inner) if whole else inner, [high]])


def dither(values: ArrayLike, count: int, subtract: bool = False, seed: int = 0) -> Floats:
    """Quantize 0..255 uniformly after adding noise one step wide: the pseudo-random quantizer.

    With ``subtract``, the same noise is taken off again afterward, as a receiver that knows the
    seed could do. The result can then leave 0..255. ``seed`` chooses the noise.

    >>> float(dither(np.full(10_000, 112), count=4).mean().round())
    112.0
    """
    x, step = as_floats(values), 256 / as_count(count)
    noise = np.random.default_rng(seed).uniform(-step / 2, step / 2, x.shape)
    quantized = uniform(count)(x + noise)
    return quantized - noise if subtract else quantized
