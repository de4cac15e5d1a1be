"""Vowels from a source and a filter. Taught in lecture 22."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from labkit._support._errors import UserError
from labkit.arrays import BLOCK, Floats, as_count, as_floats, as_positive

__all__ = ["FORMANTS", "pulses", "synthesize", "tract"]

FORMANTS: Mapping[str, tuple[int, int, int]] = MappingProxyType(
    {
        "beet": (270, 2290, 3010),
        "bit": (390, 1990, 2550),
        "bet": (530, 1840, 2480),
        "bat": (660, 1720, 2410),
        "but": (520, 1190, 2390),
        "hot": (730, 1090, 2440),
        "bought": (570, 840, 2410),
        "foot": (440, 1020, 2240),
        "boot": (300, 870, 2240),
        "bird": (490, 1350, 1690),
    }
)
"""The first three formants, in Hz, of ten American vowels as men speak them."""

_TILT = 0.95  # the glottal pulse and the lips together lose about 6 dB an octave
_PEAK = 0.5


def pulses(pitch: ArrayLike, rate: int) -> Floats:
    """Return a train of pulses with unit power, given its pitch in Hz at each sample.

    It is the sum of all harmonics below half the rate, so a period need not be a whole number of
    samples. The sum of cos(k phase) has a closed form.

    >>> pulses([2000] * 6, 10_000).round(6) + 0
    array([ 2. , -0.5, -0.5, -0.5, -0.5,  2. ])
    """
    f0 = np.atleast_1d(as_floats(pitch, "pitch"))
    rate = as_count(rate, "rate")
    if f0.ndim != 1 or not 0 < f0.min() <= f0.max() < rate / 2:
        raise UserError(f"pitch must be a list of frequencies between 0 and {rate / 2:g} Hz.")
    train = np.cumsum(f0)
    for part in (slice(n, n + BLOCK) for n in range(0, len(f0), BLOCK)):
        turns = (train[part] - f0[part]) / rate
        turns -= np.round(turns)
        K = np.ceil(rate / 2 / f0[part]) - 1
        cosines = (K + 0.5) * np.sinc((2 * K + 1) * turns) / np.sinc(turns) - 0.5
        train[part] = cosines / np.sqrt(K / 2)
    return train


def tract(formants: ArrayLike, rate: int, bandwidths: ArrayLike | None = None) -> Floats:
    """Return A(z), as [1, -a_1, ...], for the filter 1 / A(z) with a pair of poles at each formant.

    By default a formant at F is 50 + F / 30 Hz wide, about as in real speech. ``bandwidths`` gives
    other widths, in Hz.

    >>> tract([2500], 10_000, [0]).round(6) + 0
    array([1., 0., 1.])
    """
    F = np.atleast_1d(as_floats(formants, "formants"))
    rate = as_count(rate, "rate")
    if F.ndim != 1 or not 0 < F.min() <= F.max() < rate / 2:
        raise UserError(f"formants must lie between 0 and {rate / 2:g} Hz, not at {F.tolist()}.")
    B = 50 + F / 30 if bandwidths is None else as_floats(bandwidths, "bandwidths")
    if B.shape != F.shape or B.min() < 0:
        raise UserError(f"{len(F)} formants need as many bandwidths, and none may be negative.")
    poles = np.exp((-np.pi * B + 2j * np.pi * F) / rate)
    return np.poly([*poles, *poles.conj()]).real.astype(np.float64)


def synthesize(
    formants: ArrayLike, pitch: ArrayLike = 100, seconds: float = 0.4, rate: int = 10_000
) -> Floats:
    """Return a vowel that peaks at 0.5. A list of pitches makes a glide.

    The tract's higher resonances are added: 3500 Hz, 4500 Hz and so on, up to half the rate. It
    lasts so many ``seconds``; ``pitch`` and ``rate`` are in Hz.

    >>> len(synthesize(FORMANTS["beet"]))
    4000
    """
    n = np.arange(max(2, round(as_positive(seconds, "seconds") * as_count(rate, "rate"))))
    glide = np.atleast_1d(as_floats(pitch, "pitch"))
    vowel = pulses(np.interp(n, np.linspace(0, n[-1], len(glide)), glide), rate)
    vowel = lfilter([1], [1, -(_TILT ** (10_000 / rate))], vowel)
    higher = np.arange(3500, rate / 2, 1000)
    F = np.concatenate([np.ravel(as_floats(formants, "formants")), higher])
    # One at a time, low and high in turn: a single polynomial of high order loses its digits.
    for index in np.argsort(np.minimum(np.arange(len(F)), np.arange(len(F))[::-1]), kind="stable"):
        vowel = lfilter([1], tract(F[index], rate), vowel)
    vowel *= np.minimum(1, (1 + np.minimum(n, n[::-1])) / (0.02 * rate))  # no click at the ends
    return _PEAK * vowel / np.abs(vowel).max()
