"""Color palettes: designing one, and mapping a picture to it. Taught in lectures 16 and 17.

A palette is a ``K x 3`` ``uint8`` array, and ``colors[nearest(image, colors)]`` is the picture in
its colors. A gray picture counts as a color one with three equal channels.
"""

from labkit.image.palette._design import METHODS, design
from labkit.image.palette._fixed import even_lightness, uniform, universal
from labkit.image.palette._histogram import activity, color_counts
from labkit.image.palette._mapping import dither, nearest
from labkit.image.palette._splitting import (
    Cut,
    Tree,
    median_cut,
    principal_axis,
    split,
    variance_cut,
)

__all__ = [
    "METHODS",
    "Cut",
    "Tree",
    "activity",
    "color_counts",
    "design",
    "dither",
    "even_lightness",
    "median_cut",
    "nearest",
    "principal_axis",
    "split",
    "uniform",
    "universal",
    "variance_cut",
]
