"""Error diffusion."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._loops import compiled
from labkit.arrays import Floats, Pixels, as_gray
from labkit.image._weights import FLOYD_STEINBERG, as_weights


def error_diffusion(
    image: ArrayLike, weights: ArrayLike = FLOYD_STEINBERG, serpentine: bool = False
) -> Pixels:
    """Return the halftone in which each pixel hands its error on to those not yet decided.

    The current pixel is the middle of the first row of ``weights``, which are scaled to a sum of
    one. With ``serpentine``, every second row runs from right to left. Error that would leave the
    picture is lost.

    >>> error_diffusion([[191] * 8], weights=[0, 0, 1])
    array([[255,   0, 255, 255, 255,   0, 255, 255]], dtype=uint8)
    """
    A = np.ascontiguousarray(as_gray(image))
    return _diffuse(A, as_weights(weights), bool(serpentine), np.empty((1, A.shape[1])))


def diffusion_error(
    image: ArrayLike, weights: ArrayLike = FLOYD_STEINBERG, serpentine: bool = False
) -> Floats:
    """Return the error image e = g - (modified f) of ``error_diffusion``, in absorptance.

    ``weights`` are the neighbors' shares of the error. With ``serpentine``, every other row runs
    backward.
    """
    A = np.ascontiguousarray(as_gray(image))
    _diffuse(A, as_weights(weights), bool(serpentine), errors := np.empty(A.shape))
    return errors / 255


@compiled
def _diffuse(A: Pixels, w: Floats, serpentine: bool, errors: Floats) -> Pixels:
    """Work in gray levels. ``errors`` keeps the last rows' errors, as many as it has room for."""
    rows, columns = A.shape
    depth = len(w)
    reach = w.shape[1] // 2
    halftone = np.empty_like(A)
    owed = np.zeros((depth, columns + 2 * reach))
    for m in range(rows):
        step = -1 if serpentine and m % 2 else 1
        row, e = owed[m % depth], errors[m % len(errors)]
        _along_row(A[m][::step], row[::step], w[0, reach + 1 :], halftone[m][::step], e[::step])
        row[:] = 0
        for k in range(1, depth):  # the rows below can take the whole row's errors at once
            for l in range(-reach, reach + 1):
                below = owed[(m + k) % depth, reach + step * l :]
                weight = w[k, reach + l]
                for n in range(columns):
                    below[n] += weight * e[n]
    return halftone


@compiled
def _along_row(A: Pixels, owed: Floats, ahead: Floats, halftone: Pixels, e: Floats) -> None:
    """Decide one row. Each pixel must wait for the error of the one before it."""
    reach, nearest, error = len(ahead), ahead[0], 0.0
    for n in range(len(A)):
        darkness = (127.5 - A[n] - owed[reach + n]) - nearest * error  # 255 (modified f - 1/2)
        error = np.copysign(127.5, darkness) - darkness  # twice as fast as an if
        halftone[n], e[n] = 255 * (darkness < 0), error
        for l in range(1, reach):
            owed[reach + n + 1 + l] += ahead[l] * error
