"""Linear shift-invariant filters. Taught in lecture 05."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._compiled import compiled
from labkit.arrays import Floats, as_choice, as_floats, as_signal

__all__ = ["convolve"]

_PADDING: dict[str, Any] = {"zero": "constant", "edge": "edge", "wrap": "wrap"}
_FFT_COST = 14  # multiplications of the direct sum that take as long as one FFT step
_FFT_EXACT = 2.0**46  # below this product of norms, the FFT errs by far less than 1/2


def convolve(
    image: ArrayLike, kernel: ArrayLike, mode: str = "full", boundary: str = "zero"
) -> Floats:
    """Return C(i, j), the sum of A(k, l) h(i - k, j - l), for pictures or 1-D signals.

    ``mode`` is "full" (wherever the two overlap), "same" (the image's size, aligned as by
    MATLAB's conv2) or "valid" (where the kernel lies wholly inside). Beyond its ``boundary`` the
    image is "zero", repeats its "edge", or will "wrap" around. Large kernels go through the FFT;
    whole numbers give exact results either way.

    >>> convolve([1, 2, 3], [1, 1])
    array([1., 3., 5., 3.])
    >>> convolve([1, 2, 3], [1, 1], "same", "edge")
    array([3., 5., 6.])
    """
    A, h = as_signal(image, "image"), as_floats(as_signal(kernel, "kernel"))
    is_line = max(A.ndim, h.ndim) < 2
    A, h = np.atleast_2d(A), np.atleast_2d(h)
    margins = {
        "full": [(n - 1, n - 1) for n in h.shape],
        "same": [((n - 1) // 2, n // 2) for n in h.shape],
        "valid": [(0, 0), (0, 0)],
    }
    padded = np.pad(A, as_choice(mode, margins, "mode"), as_choice(boundary, _PADDING, "boundary"))
    if padded.shape[0] < h.shape[0] or padded.shape[1] < h.shape[1]:
        raise ValueError(f'"valid" needs a kernel within the image, but {h.shape} > {A.shape}.')
    C = _fastest(padded, h)
    return C[0] if is_line else C


def _fastest(padded: NDArray[Any], h: Floats) -> Floats:
    """Return the outputs for which the kernel lies inside ``padded``, by the cheaper method."""
    rows, columns = (n - k + 1 for n, k in zip(padded.shape, h.shape, strict=True))
    direct_cost = rows * columns * np.count_nonzero(h)
    if direct_cost > max(10**6, _FFT_COST * padded.size * math.log2(padded.size)):
        from scipy.signal import fftconvolve

        x = padded.astype(np.float64)
        if not ((x == np.floor(x)).all() and (h == np.floor(h)).all()):
            return fftconvolve(x, h, "valid")
        if np.linalg.norm(x) * np.linalg.norm(h) < _FFT_EXACT:
            return np.rint(fftconvolve(x, h, "valid")) + 0.0  # adding zero turns -0.0 into 0.0
    C = np.zeros((rows, columns))
    flipped = np.ascontiguousarray(h[::-1, ::-1])
    # Other types would each be compiled anew.
    _slide(np.ascontiguousarray(padded, None if padded.dtype == np.uint8 else float), flipped, C)
    return C


@compiled
def _slide(padded: NDArray[Any], flipped: Floats, C: Floats) -> None:
    """Add the products to C a row at a time, which keeps the row in the processor's cache."""
    line = np.empty(padded.shape[1])
    for i in range(C.shape[0]):
        total = C[i]
        for k in range(flipped.shape[0]):
            for j in range(len(line)):
                line[j] = padded[i + k, j]
            for l in range(flipped.shape[1]):
                weight, shifted = flipped[k, l], line[l:]
                if weight:
                    for j in range(len(total)):
                        total[j] += weight * shifted[j]
