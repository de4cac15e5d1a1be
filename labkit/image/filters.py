"""Linear shift-invariant filters. Taught in lectures 05 and 06."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit.arrays import Floats, as_choice, as_floats, as_signal
from labkit.image import _convolving
from labkit.image._window import odd_size

__all__ = ["convolve", "frequency_response", "sobel", "unsharp"]

_PADDING: dict[str, Any] = {"zero": "constant", "edge": "edge", "wrap": "wrap"}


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
    A = as_signal(image, "image")
    h = as_floats(as_signal(kernel, "kernel"))
    is_line = max(A.ndim, h.ndim) < 2
    A, h = np.atleast_2d(A), np.atleast_2d(h)
    margins = {
        "full": [(n - 1, n - 1) for n in h.shape],
        "same": [((n - 1) // 2, n // 2) for n in h.shape],
        "valid": [(0, 0), (0, 0)],
    }
    added = as_choice(mode, margins, "mode")
    padding = as_choice(boundary, _PADDING, "boundary")
    if mode == "valid" and (A.shape[0] < h.shape[0] or A.shape[1] < h.shape[1]):
        raise UserError(f'"valid" needs a kernel within the image, but {h.shape} > {A.shape}.')
    C = _convolving.valid(A, added, padding, h)
    return C[0] if is_line else C


def unsharp(image: ArrayLike, amount: float = 1, size: int = 3) -> Floats:
    """Return f + amount (f - the mean of its size x size neighborhood), with the edge extended.

    A larger ``amount`` sharpens more, and a larger ``size``, which is odd, widens the halo.

    >>> unsharp([[0, 0, 9, 9]]).round(6) + 0
    array([[ 0., -3., 12.,  9.]])
    """
    size = odd_size(size)
    f, box = as_signal(image), np.ones((1, size))
    total = convolve(convolve(f, box, "same", "edge"), box.T, "same", "edge").reshape(f.shape)
    return f + as_floats(amount, "amount") * (f - total / size**2)


def sobel(image: ArrayLike) -> tuple[Floats, Floats]:
    """Return the slope to the right and the slope downward, in gray levels a pixel.

    >>> [slope[1, 1].item() for slope in sobel([[0, 2, 4]] * 3)]
    [2.0, 0.0]
    """
    h = np.outer([1, 2, 1], [1, 0, -1]) / 8
    return convolve(image, h, "same", "edge"), convolve(image, h.T, "same", "edge")


def frequency_response(
    kernel: ArrayLike, mu: ArrayLike, nu: ArrayLike = 0
) -> NDArray[np.complex128]:
    """Return the DSFT of a kernel at mu radians a pixel across, and nu down.

    The kernel's origin is its middle entry, as for ``convolve(..., "same")``. The default ``nu`` of
    0 suits a 1-D kernel.

    >>> frequency_response([1 / 4, 1 / 2, 1 / 4], [0, np.pi / 2]).real.round(6)
    array([1. , 0.5])
    """
    h = np.atleast_2d(as_floats(as_signal(kernel, "kernel")))
    across = as_floats(mu, "a frequency")
    down = as_floats(nu, "a frequency")
    of_columns = polyval(np.exp(-1j * down), h)
    from_corner = polyval(np.exp(-1j * across), of_columns, tensor=False)
    return from_corner * np.exp(1j * (down * (h.shape[0] // 2) + across * (h.shape[1] // 2)))
