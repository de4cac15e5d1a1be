"""Made-up pictures for the applications, and the scores that several of them share."""

from typing import Any

import numpy as np

from labkit.arrays import Floats, Pixels, to_uint8
from labkit.coding import metrics
from labkit.homework._compare import numbers
from labkit.homework._words import NO_RETURN, wrong_shape
from labkit.image import filters

_BLUR = np.outer([1, 2, 1], [1, 2, 1]) / 16


def scene(rng: np.random.Generator, rows: int, columns: int) -> Pixels:
    """Return shaded disks of many sizes that hide one another, as things in a photograph do."""
    i, j = np.indices((rows, columns))
    picture = np.full((rows, columns), 128.0)
    for radius in np.geomspace(0.6 * rows, 2.5, 60 * columns // rows):
        y, x = i - rng.uniform(0, rows), j - rng.uniform(0, columns)
        shade = rng.uniform(35, 220) + (rng.normal(0, 12) * x + rng.normal(0, 12) * y) / radius
        picture = np.where(x**2 + y**2 < radius**2, shade, picture)
    return to_uint8(filters.convolve(picture, _BLUR, "same", "edge").clip(5, 250))


def writing(rng: np.random.Generator, rows: int, columns: int, filled: float) -> Any:
    """Return a mask of strokes in a made-up script. ``filled`` is the share of places used."""
    ink = np.zeros((rows, columns), bool)
    strokes = [np.s_[:2, 2:7], np.s_[4:6, :4], np.s_[7:10, 4:7], np.s_[2:10, 2:4], np.s_[:3, :2]]
    for top in range(3, rows - 10, 15):
        for left in range(3, columns - 7, 10):
            for n in rng.permutation(5)[: 3 * (rng.random() < filled)]:
                ink[top:, left:][strokes[n]] = True
    return ink


def taken(result: Any, shape: tuple[int, ...]) -> Floats:
    """Return a student's result as numbers of the given shape, or say why it is not that."""
    if result is None:
        raise ValueError(NO_RETURN)
    if (x := numbers(result)) is None:
        raise ValueError(f"Your {type(result).__name__} is not what the docstring says to return.")
    if x.shape != shape:
        raise ValueError(wrong_shape(x.shape, shape))
    if not np.isfinite(x).all():
        raise ValueError("Your result holds NaN or infinity.")
    return x


def psnr(result: Any, truth: Pixels) -> float:
    return min(60.0, metrics.psnr(truth, taken(result, truth.shape)))


def wrong_pixels(result: Any, truth: Pixels) -> float:
    """Return the percentage of pixels that are on the wrong side of black and white."""
    x = taken(result, truth.shape)
    if not np.isin(x, (0, 255)).all() or x.max() != 255:
        raise ValueError("Your result must hold 0 for ink and 255 for paper, and nothing else.")
    return float(100 * np.mean(x != truth))
