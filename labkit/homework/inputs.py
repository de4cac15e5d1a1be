"""For authors of problems: small fixed pictures for cases, and made-up scenes for applications."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit.arrays import Pixels, to_uint8
from labkit.homework._problems import Case

__all__ = ["Case", "picture", "scene", "speckle", "writing"]

_STROKES = (np.s_[:2, 2:7], np.s_[4:6, :4], np.s_[7:10, 4:7], np.s_[2:10, 2:4], np.s_[:3, :2])


def picture(rows: ArrayLike) -> Pixels:
    """Return rows of gray levels as a ``uint8`` picture."""
    return np.array(rows, np.uint8)


def speckle(*shape: int, low: int = 0, high: int = 256) -> Pixels:
    """Return a picture with no symmetry, the same on every call, from ``low`` to below ``high``."""
    return np.random.default_rng(shape).integers(low, high, shape).astype(np.uint8)


def scene(rng: np.random.Generator, rows: int, columns: int) -> Pixels:
    """Return shaded disks of many sizes that hide one another, as things in a photograph do."""
    i, j = np.indices((rows, columns))
    sharp = np.full((rows, columns), 128.0)
    for radius in np.geomspace(0.6 * rows, 2.5, 60 * columns // rows):
        y = i - rng.uniform(0, rows)
        x = j - rng.uniform(0, columns)
        shade = rng.uniform(35, 220) + (rng.normal(0, 12) * x + rng.normal(0, 12) * y) / radius
        sharp = np.where(x**2 + y**2 < radius**2, shade, sharp)

    # A lens softens the edges a little: the weights are 1, 2, 1 in each direction.
    wide = np.pad(sharp, 1, "edge")
    down = wide[:-2] + 2 * wide[1:-1] + wide[2:]
    soft = (down[:, :-2] + 2 * down[:, 1:-1] + down[:, 2:]) / 16
    return to_uint8(soft.clip(5, 250))


def writing(rng: np.random.Generator, rows: int, columns: int, filled: float) -> NDArray[np.bool_]:
    """Return a mask of strokes in a made-up script. ``filled`` is the share of places used."""
    ink = np.zeros((rows, columns), bool)
    for top in range(3, rows - 10, 15):
        for left in range(3, columns - 7, 10):
            strokes = rng.permutation(len(_STROKES))[:3]
            if rng.random() < filled:
                for n in strokes:
                    ink[top:, left:][_STROKES[n]] = True
    return ink
