"""From a picture and a palette to indices."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import Floats, Integers, Pixels, as_color, as_floats
from labkit.coding import vq
from labkit.image._weights import FLOYD_STEINBERG, as_weights

_MOST_SHORTLISTED = 1024  # the lists of a larger palette could fill too much memory


def nearest(image: ArrayLike, colors: ArrayLike) -> Integers:
    """Return the index of the palette color nearest to each pixel; in a tie, the lowest.

    >>> nearest([[255, 0]], [[252, 252, 252], [255, 255, 255]])
    array([[1, 0]])
    """
    rgb, c = as_color(image), _as_palette(colors)
    search = _shortlisted if len(c) <= _MOST_SHORTLISTED else vq.nearest
    return search(np.ascontiguousarray(rgb).reshape(-1, 3), c).reshape(rgb.shape[:2])


def dither(image: ArrayLike, colors: ArrayLike, weights: ArrayLike = FLOYD_STEINBERG) -> Integers:
    """Return palette indices by error diffusion, with ``weights`` as for a halftone.

    >>> dither([[100, 100, 100]], [0, 255], [0, 0, 1])
    array([[0, 1, 0]])
    """
    return _diffuse(np.ascontiguousarray(as_color(image)), _as_palette(colors), as_weights(weights))


def _as_palette(colors: ArrayLike) -> Floats:
    """Return K x 3 colors. A plain list holds grays."""
    c = as_floats(colors, "colors")
    if c.ndim == 1:
        c = np.repeat(c[:, None], 3, axis=1)
    if c.ndim != 2 or c.shape[1] != 3:
        raise UserError(f"colors has shape {c.shape}, but a palette is K x 3.")
    if c.min() < 0 or c.max() > 255:
        raise UserError(f"colors runs from {c.min():g} to {c.max():g}, outside 0..255.")
    if c.max() <= 1 and (c % 1).any():
        raise UserError("colors lies within 0..1. Convert it with arrays.to_uint8(255 * colors).")
    return np.ascontiguousarray(c)


@compiled
def _shortlisted(pixels: Pixels, colors: Floats) -> Integers:
    """Search only among the colors that can be nearest within the pixel's 8 x 8 x 8 cube."""
    labels, lists = np.empty(len(pixels), np.intp), np.empty(32**3 * len(colors), np.uint16)
    spans, filled = np.zeros((32, 32, 32, 2), np.int32), 0
    for n in range(len(pixels)):
        r, g, b = pixels[n, 0], pixels[n, 1], pixels[n, 2]
        span = spans[r >> 3, g >> 3, b >> 3]
        if not span[1]:
            span[0] = filled
            span[1] = filled = filled + _shortlist(pixels[n], colors, lists[filled:])
        least, best = np.inf, 0
        for entry in range(span[0], span[1]):
            k = int(lists[entry])
            distance = (r - colors[k, 0]) ** 2 + (g - colors[k, 1]) ** 2 + (b - colors[k, 2]) ** 2
            best, least = k if distance < least else best, min(distance, least)
        labels[n] = best
    return labels


@compiled
def _shortlist(pixel: Pixels, colors: Floats, listed: NDArray[np.uint16]) -> int:
    """List the colors that come as near to a cube as some color is to all of it, and count them."""
    closest, bound = np.zeros(len(colors)), np.inf
    for k in range(len(colors)):
        farthest = 0.0
        for c in range(3):
            off_center = abs(colors[k, c] - (pixel[c] & 248) - 3.5)
            closest[k] += max(off_center - 3.5, 0) ** 2
            farthest += (off_center + 3.5) ** 2
        bound = min(bound, farthest)
    candidates = np.flatnonzero(closest <= bound + 1e-6)
    listed[: len(candidates)] = candidates
    return len(candidates)


@compiled
def _diffuse(rgb: Pixels, colors: Floats, w: Floats) -> Integers:
    rows, columns, depth, reach = rgb.shape[0], rgb.shape[1], w.shape[0], w.shape[1] // 2
    labels = np.empty((rows, columns), np.intp)
    owed, wanted = np.zeros((depth, columns + 2 * reach, 3)), np.empty(3)
    for m in range(rows):
        for n in range(columns):
            for c in range(3):
                # Unclipped, a color that the palette cannot mix would pile up error without end.
                wanted[c] = min(max(rgb[m, n, c] + owed[m % depth, n + reach, c], 0), 255)
            least = np.inf
            for k in range(len(colors)):
                distance = 0.0
                for c in range(3):
                    distance += (wanted[c] - colors[k, c]) ** 2
                if distance < least:
                    least, labels[m, n] = distance, k
            for k, l, c in np.ndindex(depth, w.shape[1], 3):
                owed[(m + k) % depth, n + l, c] += w[k, l] * (wanted[c] - colors[labels[m, n], c])
        owed[m % depth] = 0
    return labels
