"""Palettes that do not depend on the picture."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import Pixels, as_count, to_uint8
from labkit.image import vision
from labkit.image.palette._design import design

_PRIMARIES = (0.2126, 0.7152, 0.0722)  # the shares of white's luminance in sRGB's red, green, blue


def uniform(levels: Sequence[int] = (8, 8, 4)) -> Pixels:
    """Return every mixture of evenly spaced reds, greens and blues. The default is "3-3-2".

    The levels run from 0 to 255, so that black and white are among the colors. ``levels`` are the
    numbers of each.

    >>> uniform((2, 1, 1)).tolist()
    [[0, 128, 128], [255, 128, 128]]
    """
    return _mixtures([np.linspace(0, 255, n) if n > 1 else [128] for n in _three(levels, 1)])


def even_lightness(levels: Sequence[int] = (7, 7, 4)) -> Pixels:
    """Return every mixture of levels that step evenly in L* when their primary is lit alone.

    This is the palette of Goertzel and Thompson (1990), for an sRGB display. ``levels`` are the
    numbers of reds, greens and blues.
    """
    channels = []
    for n, share in zip(_three(levels, 2), _PRIMARIES, strict=True):
        L = vision.lightness(share * vision.to_light(np.arange(256)))
        channels.append(np.interp(np.linspace(0, L[-1], n), L, np.arange(256)))
    return _mixtures(channels)


def universal(count: int) -> Pixels:
    """Return the palette that ``design`` gives for a picture with all colors equally often."""
    side = np.linspace(0, 255, 32)
    return design(_mixtures([side, side, side])[None], count)


def _three(levels: Sequence[int], least: int) -> list[int]:
    if np.shape(levels) != (3,):
        raise UserError(f"levels must be three numbers, for red, green and blue, not {levels!r}.")
    return [as_count(n, "each of levels", least) for n in levels]


def _mixtures(channels: Sequence[ArrayLike]) -> Pixels:
    return np.array(list(itertools.product(*map(to_uint8, channels))), np.uint8)
