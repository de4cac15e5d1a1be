"""Scalar quantizers, and the ways to design them. Taught in lectures 03 and 04.

``count`` is the number of levels. A designer that is given a pmf with no more than ``count``
levels in use returns just those, with zero error.
"""

from labkit.coding.quantize._basic import Quantizer, dither, midpoints, uniform
from labkit.coding.quantize._lloyd import (
    centroids,
    companded,
    gaussian,
    lloyd_max,
    lloyd_max_steps,
)
from labkit.coding.quantize._naive import NaiveStep, naive_lloyd_max_steps
from labkit.coding.quantize._optimal import optimal

__all__ = [
    "NaiveStep",
    "Quantizer",
    "centroids",
    "companded",
    "dither",
    "gaussian",
    "lloyd_max",
    "lloyd_max_steps",
    "midpoints",
    "naive_lloyd_max_steps",
    "optimal",
    "uniform",
]
