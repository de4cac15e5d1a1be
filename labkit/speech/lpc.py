"""Linear prediction. Taught in lecture 24.

s[n] is predicted as the sum of alpha[k - 1] s[n - k]. Frames lie along the last axis, one or
many, and are not windowed here. ``error`` is the sum of the squared prediction errors.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.fft import irfft, next_fast_len, rfft

from labkit._support._errors import UserError
from labkit.arrays import Floats, as_count, as_floats, as_samples

__all__ = [
    "Solution",
    "autocorrelation",
    "autocorrelation_method",
    "covariance_method",
    "envelope",
    "formants",
    "from_reflection",
    "levinson",
    "poles",
    "preemphasize",
    "residual",
]

_MOST_DIRECT_LAGS = 100  # for more, the FFT is quicker
_EXHAUSTED = 1e-13  # an error this far below the energy is rounding, with nothing left to predict
_FORMANT_RATE = 10_000
_LOWEST_FORMANT, _WIDEST_FORMANT = 150, 500  # Hz; other poles shape the tilt, or fill a valley


class Solution(NamedTuple):
    alpha: Floats
    error: Floats
    reflection: Floats


def autocorrelation(frames: ArrayLike, order: int) -> Floats:
    """Return R(l), the sum of s[m] s[m + l], for l = 0..order.

    >>> autocorrelation([1, 2, 4, 8], 2)
    array([85., 42., 20.])
    """
    s = np.atleast_1d(as_floats(frames, "frames"))
    lags = range(as_count(order, "order", 0) + 1)
    if len(lags) > _MOST_DIRECT_LAGS:
        size = next_fast_len(s.shape[-1] + len(lags), real=True)  # so that no lag wraps around
        return irfft(np.abs(rfft(s, size)) ** 2, size)[..., : len(lags)]
    return np.stack([np.vecdot(s[..., l:], s[..., : -l or None]) for l in lags], axis=-1)


def levinson(autocorrelation: ArrayLike) -> Solution:
    """Solve the Toeplitz equations for R(0..p) by the Levinson-Durbin recursion, in all frames.

    >>> levinson([4, 2, 1])
    Solution(alpha=array([0.5, 0. ]), error=np.float64(3.0), reflection=array([0.5, 0. ]))
    """
    R = np.moveaxis(np.atleast_1d(as_floats(autocorrelation, "autocorrelation")), -1, 0).copy()
    alpha = np.zeros_like(R[1:])
    k = np.zeros_like(R[1:])
    error = R[0]
    for i in range(len(alpha)):
        missed = R[i + 1] - np.sum(alpha[:i] * R[i:0:-1], axis=0)
        is_sound = (np.abs(missed) < error) & (error > _EXHAUSTED * R[0])  # else k stays 0
        k[i] = is_sound * missed / np.where(is_sound, error, 1)
        alpha[:i], alpha[i] = alpha[:i] - k[i] * alpha[:i][::-1], k[i]
        error = error * (1 - k[i] ** 2)
    return Solution(np.moveaxis(alpha, 0, -1), error, np.moveaxis(k, 0, -1))


def autocorrelation_method(frames: ArrayLike, order: int) -> tuple[Floats, Floats]:
    """Return (alpha, error) for frames that are zero outside. The filter 1 / A(z) is stable.

    >>> alpha, error = autocorrelation_method([1, 2, 4, 8], 1)
    >>> bool(alpha[0] == 42 / 85)
    True
    """
    return levinson(autocorrelation(frames, as_count(order, "order")))[:2]


def covariance_method(frames: ArrayLike, order: int) -> tuple[Floats, Floats]:
    """Return (alpha, error), predicting only samples whose whole past lies in the frame.

    The filter may be unstable. Where many predictors are equally good, this is the smallest.

    >>> covariance_method([1, 2, 4, 8], 1)[0]
    array([2.])
    """
    s = np.atleast_1d(as_floats(frames, "frames"))
    p = as_count(order, "order")
    if s.shape[-1] <= p:
        raise UserError(f"Order {p} needs frames of more than {p} samples, not {s.shape[-1]}.")
    rows = np.lib.stride_tricks.sliding_window_view(s, p + 1, axis=-1)[..., ::-1]  # s[m - k]
    phi = np.einsum("...ml,...mk->...lk", rows, rows)
    solver = np.linalg.pinv(phi[..., 1:, 1:], _EXHAUSTED, hermitian=True)
    alpha = np.einsum("...lk,...k->...l", solver, phi[..., 1:, 0])
    missed = rows[..., 0] - np.einsum("...mk,...k->...m", rows[..., 1:], alpha)
    return alpha, np.vecdot(missed, missed)


def from_reflection(reflection: ArrayLike) -> Floats:
    """Return the alpha that reflection coefficients stand for. It is stable if each |k| < 1.

    >>> from_reflection([0.5, 0.5])
    array([0.25, 0.5 ])
    """
    alpha = np.atleast_1d(as_floats(reflection, "reflection")).copy()
    for i in range(1, alpha.shape[-1]):
        alpha[..., :i] -= alpha[..., i, None] * alpha[..., :i][..., ::-1]
    return alpha


def residual(samples: ArrayLike, alpha: ArrayLike) -> Floats:
    """Return the prediction error: the samples through A(z) = 1 - sum of alpha[k - 1] z^-k.

    >>> residual([1, 2, 4, 8], [2])
    array([1., 0., 0., 0.])
    """
    s = as_samples(samples)
    return np.convolve(s, _polynomial(alpha))[: len(s)]


def preemphasize(samples: ArrayLike, amount: float = 0.95) -> Floats:
    """Return s[n] - amount * s[n - 1], which levels the falling spectrum of a voice.

    An ``amount`` near 1 adds about 6 dB an octave.
    """
    return residual(samples, [amount])


def poles(alpha: ArrayLike) -> NDArray[np.complex128]:
    """Return the roots of A(z), for one frame."""
    return np.roots(_polynomial(alpha)).astype(np.complex128)


def envelope(alpha: ArrayLike, error: float, size: int = 1024) -> Floats:
    """Return sqrt(error) / |A| at the frequencies of a real DFT, on the scale of the frame's.

    That DFT has ``size`` points.
    """
    A = _polynomial(alpha)
    return np.sqrt(error) / np.abs(np.fft.rfft(A, as_count(size, "size", least=len(A))))


def formants(samples: ArrayLike, rate: int, order: int | None = None) -> Floats:
    """Return the formants of one steady sound in Hz, in rising order. Give it at least 25 ms.

    The sound is resampled to 10 kHz if its rate is higher, preemphasized and windowed. The default
    order is one pole for each kHz of that rate, and two more. ``order`` gives another.
    """
    s, rate = as_samples(samples), as_count(rate, "rate")
    if rate > _FORMANT_RATE:
        from scipy.signal import resample_poly

        s = resample_poly(s, _FORMANT_RATE, rate)
        rate = _FORMANT_RATE
    frame = preemphasize(s) * np.hamming(len(s))
    z = poles(autocorrelation_method(frame, rate // 1000 + 2 if order is None else order)[0])
    z = z[z.imag > 0]
    F = np.angle(z) * rate / (2 * np.pi)
    bandwidth = -np.log(np.abs(z)) * rate / np.pi
    return np.sort(F[(F > _LOWEST_FORMANT) & (bandwidth < _WIDEST_FORMANT)])


def _polynomial(alpha: ArrayLike) -> Floats:
    return np.concatenate([[1], -as_samples(alpha, "alpha")])
