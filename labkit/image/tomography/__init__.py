"""Pictures from their projections. Taught in lecture 20.

Geometry and units are those of scikit-image's ``radon`` with ``circle=True``. For a side of n
pixels, odd or even, the center is pixel [n // 2, n // 2]. From there x runs right and y *up*. A
sinogram has a column for each angle, and its row n // 2 + t sums the ray x cos + y sin = t.
"""

from labkit.image.tomography._algebraic import art_steps, kaczmarz_steps
from labkit.image.tomography._inversion import (
    convolution_backprojection,
    direct_fourier,
    filtered_backprojection,
    ramp_kernel,
)
from labkit.image.tomography._phantom import HEAD, exact_radon, phantom
from labkit.image.tomography._rays import backproject, circle, radon

__all__ = [
    "HEAD",
    "art_steps",
    "backproject",
    "circle",
    "convolution_backprojection",
    "direct_fourier",
    "exact_radon",
    "filtered_backprojection",
    "kaczmarz_steps",
    "phantom",
    "radon",
    "ramp_kernel",
]
