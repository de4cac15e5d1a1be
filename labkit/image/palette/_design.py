"""From a picture to its palette."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from labkit.arrays import LUMA, Floats, Pixels, as_choice, as_count, to_uint8
from labkit.coding import vq
from labkit.image.palette import _picking, _splitting
from labkit.image.palette._histogram import color_counts, merged

_Designer = Callable[[Floats, Floats, int], Floats]

_CELLS_A_COLOR = 80  # with fewer histogram cells for each palette color, their grid would show
_FEWEST_CELLS = 2000
_MOST_EXACT = 200_000  # with more distinct colors, LBG runs on a histogram of 7 bits
_SURPLUS = 96


def _by(rule: _splitting.Rule) -> _Designer:
    return lambda colors, weights, count: _splitting.split(colors, weights, count, rule).colors


_DESIGNERS: dict[str, _Designer] = {
    "popularity": _picking.popular,
    "peaks": _picking.peaks,
    "median cut": _by(_splitting.median_cut),
    "variance": _by(_splitting.variance_cut),
    "principal axis": _by(_splitting.principal_axis),
    "merging": _picking.pairwise,
}
METHODS = tuple(_DESIGNERS)
"""The names of the designers."""


def design(
    image: ArrayLike,
    count: int,
    method: str | None = None,
    *,
    refine: bool = False,
    bits: int | None = None,
    masked: bool = False,
) -> Pixels:
    """Return a palette of at most ``count`` colors for a picture, from dark to bright.

    ``method`` is one of ``METHODS``, and ``refine`` follows it with LBG. The default is the best:
    principal-axis splitting, some merging, and LBG. ``bits`` and ``masked`` are those of
    ``color_counts``; by default the histogram is as coarse as the method allows. A picture with no
    more than ``count`` colors gets exactly its own, unless ``bits`` merges some.

    >>> design([[255, 255], [255, 0]], 3).tolist()
    [[0, 0, 0], [255, 255, 255]]
    """
    designer = _best if method is None else as_choice(method, _DESIGNERS, "method")
    count = as_count(count)
    colors, weights = color_counts(image, 8 if bits is None else bits, masked)
    if len(colors) > count:
        enough = max(_FEWEST_CELLS, _CELLS_A_COLOR * count)
        if method in ("popularity", "peaks"):
            enough = count + 1  # an exact color hardly ever repeats, so these need coarse cells
        cells = _coarse(colors, weights, enough) if bits is None else (colors, weights)
        start = designer(*cells, count)
        colors = _refined(colors, weights, start, refine) if refine or method is None else start
    distinct = np.unique(to_uint8(colors), axis=0)
    return distinct[np.argsort(distinct @ np.round(1000 * np.array(LUMA)), kind="stable")]


def _best(colors: Floats, weights: Floats, count: int) -> Floats:
    """Split too far and merge back, which mends the early cuts, and then run LBG."""
    tree = _splitting.split(colors, weights, count + _SURPLUS)
    start = _picking.pairwise(tree.colors, tree.weights, count)
    return vq.lbg(colors, start, weights, tolerance=1e-3, stride=1.8).codebook


def _refined(colors: Floats, weights: Floats, start: Floats, thorough: bool) -> Floats:
    """Run LBG on the picture's own colors."""
    if len(colors) <= _MOST_EXACT:
        return vq.lbg(colors, start, weights, tolerance=5e-4 if thorough else 5e-3).codebook
    # A picture with so many colors is large, so more iterations add little to its time.
    cells, mass = merged(colors, weights, 7)
    return vq.lbg(cells, start, mass, tolerance=3e-4, stride=1.8).codebook


def _coarse(colors: Floats, weights: Floats, enough: int) -> tuple[Floats, Floats]:
    """Return the coarsest histogram of at least 5 bits that has enough cells."""
    for bits in (5, 6, 7):
        if len(colors) > enough and len((cells := merged(colors, weights, bits))[0]) >= enough:
            return cells
    return colors, weights
