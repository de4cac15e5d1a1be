"""From a picture and a palette to indices."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import Floats, Integers, Pixels, as_color, as_floats, has_unit_range
from labkit.coding import vq
from labkit.coding._search import Neighbors, closest, neighbors
from labkit.image._weights import FLOYD_STEINBERG, as_weights


def nearest(image: ArrayLike, colors: ArrayLike) -> Integers:
    """Return the index of the palette color nearest to each pixel; in a tie, the lowest.

    >>> nearest([[255, 0]], [[252, 252, 252], [255, 255, 255]])
    array([[1, 0]])
    """
    rgb = as_color(image)
    return vq.nearest(rgb.reshape(-1, 3), _as_palette(colors)).reshape(rgb.shape[:2])


def dither(image: ArrayLike, colors: ArrayLike, weights: ArrayLike = FLOYD_STEINBERG) -> Integers:
    """Return palette indices by error diffusion, with ``weights`` as for a halftone.

    >>> dither([[100, 100, 100]], [0, 255], [0, 0, 1])
    array([[0, 1, 0]])
    """
    rgb = np.ascontiguousarray(as_color(image))
    c = _as_palette(colors)
    return _diffuse(rgb, c, neighbors(c), as_weights(weights))


def _as_palette(colors: ArrayLike) -> Floats:
    """Return K x 3 colors. A plain list holds grays."""
    c = as_floats(colors, "colors")
    if c.ndim == 1:
        c = np.repeat(c[:, None], 3, axis=1)
    if c.ndim != 2 or c.shape[1] != 3:
        raise UserError(f"colors has shape {c.shape}, but a palette is K x 3.")
    if c.min() < 0 or c.max() > 255:
        raise UserError(f"colors runs from {c.min():g} to {c.max():g}, outside 0..255.")
    if has_unit_range(c):
        raise UserError("colors lies within 0..1. Convert it with arrays.to_uint8(255 * colors).")
    return np.ascontiguousarray(c)


@compiled
def _diffuse(rgb: Pixels, colors: Floats, table: Neighbors, w: Floats) -> Integers:
    rows, columns = rgb.shape[:2]
    depth, reach = w.shape[0], w.shape[1] // 2
    labels = np.empty((rows, columns), np.intp)
    owed = np.zeros((depth, columns + 2 * reach, 3))  # the errors passed on, in a ring of rows
    wanted = np.empty((1, 3))
    best = 0
    for m in range(rows):
        for n in range(columns):
            for c in range(3):
                # Unclipped, a color that the palette cannot mix would pile up error without end.
                wanted[0, c] = min(max(rgb[m, n, c] + owed[m % depth, n + reach, c], 0), 255)
            labels[m, n] = best = closest(wanted, 0, colors, table, (0, 0, 0), best)[0]
            for k in range(depth):
                row = (m + k) % depth
                for l in range(w.shape[1]):
                    for c in range(3):
                        owed[row, n + l, c] += w[k, l] * (wanted[0, c] - colors[best, c])
        owed[m % depth] = 0
    return labels
