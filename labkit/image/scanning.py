"""From a picture, or a moving one, to one signal in time. Taught in lecture 12.

A scan pattern is an M x N array that holds the step, from 0, at which each pixel is visited.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Complexes, Floats, Integers, as_count, as_floats, as_positive, as_signal

__all__ = [
    "bit_reversed",
    "coefficients",
    "congruential",
    "interlaced",
    "lexicographic",
    "predicted_spectrum",
    "scan",
    "signal_to_aliasing",
]

_MOST_PIXELS = 2**12  # there are as many coefficients as the square of this


def scan(image: ArrayLike) -> Floats:
    """Return one frame of a line scan whose lines slant, so that each ends where the next begins.

    Between its rows the picture is taken as band-limited, and as repeating beyond its frame.
    """
    G, k = _below_nyquist(image)
    descent = np.arange(G.shape[1]) / G.shape[1]  # in rows, along one line
    return np.fft.ifft(G * np.exp(2j * np.pi * k * descent / len(G)), axis=0).real.ravel()


def predicted_spectrum(image: ArrayLike) -> Complexes:
    """Return the DFT of ``scan`` without scanning: the picture's G[k, l] lands at l M + k."""
    G, k = _below_nyquist(image)
    S = np.zeros(G.size, np.complex128)
    S[np.arange(G.shape[1]) * len(G) + k] = np.fft.fft(G, axis=1)
    return S


def lexicographic(M: int, N: int) -> Integers:
    """Return the pattern that reads row after row.

    >>> lexicographic(2, 3).tolist()
    [[0, 1, 2], [3, 4, 5]]
    """
    M, N = as_count(M, "M"), as_count(N, "N")
    return np.arange(M * N).reshape(M, N)


def interlaced(M: int, N: int) -> Integers:
    """Return the pattern that reads the even rows, and then the odd ones."""
    order = lexicographic(M, N)
    return order[np.argsort(np.argsort(np.arange(len(order)) % 2, kind="stable"))]


def bit_reversed(M: int, N: int) -> Integers:
    """Return the pattern in which the lowest bits of row and column decide the step's highest.

    >>> bit_reversed(2, 2).tolist()
    [[0, 2], [3, 1]]
    """
    M, N = as_count(M, "M"), as_count(N, "N")
    if M & (M - 1) or N & (N - 1):
        raise UserError(f"Bit reversal needs sides that are powers of two, not {M} x {N}.")
    row, column = np.indices((M, N))
    order = np.zeros((M, N), np.intp)
    for bit in range(max(M, N).bit_length() - 1):
        r, c = row >> bit & 1, column >> bit & 1
        order = 4 * order + 2 * (r ^ c) + r if 2**bit < min(M, N) else 2 * order + r + c
    return order


def congruential(M: int, N: int, down: int, across: int) -> Integers:
    """Return the pattern that moves so many pixels down and across at each step, and wraps.

    >>> congruential(2, 3, 1, 1).tolist()
    [[0, 4, 2], [3, 1, 5]]
    """
    order = lexicographic(M, N)
    down = as_count(down, "down")
    across = as_count(across, "across")
    M, N = order.shape
    for rule, factor in {
        f"the step down, {down}, and M = {M}": math.gcd(down, M),
        f"the step across, {across}, and N = {N}": math.gcd(across, N),
        f"M = {M} and N = {N}": math.gcd(M, N),
    }.items():
        if factor > 1:
            raise UserError(
                f"To visit every pixel, {rule} must share no factor. They share {factor}."
            )
    k = np.arange(M * N)
    order[down * k % M, across * k % N] = k
    return order


def coefficients(pattern: ArrayLike) -> Complexes:
    """Return Q[m, n, p], the weight of the spectrum's copy at m/M, n/N and p cycles a frame.

    It is the 3-D DFT of the places and times of the visits, divided by their number.
    """
    order = _pattern(pattern)
    visits = order[..., None] == np.arange(order.size)
    return np.asarray(np.fft.fftn(visits) / order.size, np.complex128)


def signal_to_aliasing(pattern: ArrayLike, detail: float, speed: ArrayLike) -> Floats:
    """Return the ratio of signal power to aliasing power, in dB, for one speed or several.

    The scene's spectrum fills an ellipsoid evenly, out to ``detail`` cycles a pixel and ``speed``
    cycles a frame. With no aliasing the ratio is infinite.
    """
    power = np.abs(coefficients(pattern)) ** 2
    U = as_positive(detail, "detail")
    W = as_floats(speed)
    if U > 2 or not 0 < W.min() <= W.max() <= power.shape[2]:
        raise UserError(
            f"detail must be at most 2, and speed above 0 and at most {power.shape[2]}."
        )
    M, N, _ = power.shape
    m, n, p = np.ix_(*(np.arange(-int(2 * r), int(2 * r) + 1) for r in (U * M, U * N, W.max())))
    weight = power[m % M, n % N, p % (M * N)] * ((m != 0) | (n != 0) | (p != 0))
    weight[weight < 1e-20] = 0  # rounding, where the coefficient is zero

    def aliasing(w: float) -> float:
        d = np.minimum(np.sqrt((m / M / U) ** 2 + (n / N / U) ** 2 + (p / w) ** 2), 2)
        return float(np.sum(weight * (2 - d) ** 2 * (4 + d) / 16))  # the overlap of two unit balls

    with np.errstate(divide="ignore"):
        return -10 * np.log10(np.vectorize(aliasing)(W))


def _below_nyquist(image: ArrayLike) -> tuple[Complexes, Integers]:
    """Return each column's DFT, and each row's signed k. Row M/2 has no sign, and is dropped."""
    G = np.fft.fft(np.atleast_2d(as_floats(as_signal(image))), axis=0)
    k = np.fft.ifftshift(np.arange(len(G)) - len(G) // 2)[:, None]
    return G * (2 * np.abs(k) < len(G)), k


def _pattern(pattern: ArrayLike) -> Floats:
    order = as_floats(pattern, "pattern")
    if order.ndim != 2 or not np.array_equal(np.sort(order, axis=None), np.arange(order.size)):
        raise UserError("A pattern must be a matrix that holds each step from 0 to MN - 1 once.")
    if order.size > _MOST_PIXELS:
        raise UserError(
            f"A pattern of {order.size} pixels is too large. The most is {_MOST_PIXELS}."
        )
    return order
