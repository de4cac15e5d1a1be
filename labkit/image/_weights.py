"""The weights of error diffusion, for halftones and for palettes."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Floats, as_floats

FLOYD_STEINBERG = np.array([[0, 0, 7], [3, 5, 1]]) / 16
JARVIS_JUDICE_NINKE = np.array([[0, 0, 0, 7, 5], [3, 5, 7, 5, 3], [1, 3, 5, 3, 1]]) / 48
FLOYD_STEINBERG.flags.writeable = JARVIS_JUDICE_NINKE.flags.writeable = False


def as_weights(weights: ArrayLike) -> Floats:
    """Return causal weights that sum to one."""
    w = np.atleast_2d(as_floats(weights, "weights"))
    if w.ndim != 2 or w.shape[1] % 2 == 0:
        raise UserError(
            f"weights has shape {w.shape}, but needs an odd number of columns: the current pixel "
            "is the middle of the first row, as in [[0, 0, 7], [3, 5, 1]]."
        )
    if w[0, : w.shape[1] // 2 + 1].any():
        raise UserError(
            "The weights are not causal: the first row must be 0 up to and at its middle, since "
            "error can go only to pixels that are not yet decided."
        )
    if w.min() < 0 or not w.any():
        raise UserError("The weights must not be negative, and not all zero.")
    return np.pad(w, ((0, 0), (1, 1))) / w.sum() if w.shape[1] == 1 else w / w.sum()
