"""The three reconstructions that follow from the Fourier slice theorem.

The angles should be spread evenly over a half or a whole turn.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, ndimage

from labkit.arrays import Floats, as_choice, as_count
from labkit.image import filters
from labkit.image.tomography._rays import MARGIN, as_sinogram, circle, smeared

_WINDOWS = {"ramp": 0, "Hann": 2}  # powers of cos(pi rho)
_OVERSAMPLING = 4


def ramp_kernel(reach: int) -> Floats:
    """Return h(t) = 2 B^2 sinc(2 B t) - B^2 sinc^2(B t), for B = 1/2 and t = -reach..reach.

    >>> ramp_kernel(1).round(4)
    array([-0.1013,  0.25  , -0.1013])
    """
    reach = as_count(reach, "reach", least=0)
    t = np.arange(-reach, reach + 1)
    return np.sinc(t) / 2 - np.sinc(t / 2) ** 2 / 4


def filtered_backprojection(
    sinogram: ArrayLike, degrees: ArrayLike, window: str = "ramp"
) -> Floats:
    """Multiply each projection's spectrum by |rho|, and backproject. "Hann" tames noise.

    ``window`` is "ramp" for the plain filter, or "Hann" to taper it to zero at the highest
    frequency.
    """
    p, theta = as_sinogram(sinogram, degrees)
    reach = len(p) + MARGIN
    size = fft.next_fast_len(2 * reach + 1, real=True)  # so that nothing wraps around
    # Sampling |rho| itself would leave out the band around zero, and shift the whole picture.
    H = fft.rfft(ramp_kernel(reach), size)
    H *= np.cos(np.pi * fft.rfftfreq(size)) ** as_choice(window, _WINDOWS, "window")
    q = fft.irfft(fft.rfft(p.T, size) * H, size)
    return smeared(q[:, reach - MARGIN : reach + len(p) + MARGIN].T, theta)


def convolution_backprojection(sinogram: ArrayLike, degrees: ArrayLike) -> Floats:
    """Convolve each projection with the ``ramp_kernel``, and backproject."""
    p, theta = as_sinogram(sinogram, degrees)
    h = ramp_kernel(len(p) + MARGIN)[:, None]
    return smeared(filters.convolve(np.pad(p, [(MARGIN, MARGIN), (0, 0)]), h, "same"), theta)


def direct_fourier(sinogram: ArrayLike, degrees: ArrayLike) -> Floats:
    """Lay the projections' spectra out as spokes, interpolate onto a grid, and invert that."""
    p, theta = as_sinogram(sinogram, degrees)
    size, fine = len(p), 2 * _OVERSAMPLING * len(p)
    centered = np.roll(np.pad(p, [(0, fine - size), (0, 0)]), -(size // 2), axis=0)
    spokes = fft.fft(centered, axis=0)[: fine // 2 + 1]
    # The other half of each slice is a spoke of its own, half a turn on.
    angles, first = np.unique(
        np.round([*theta, *(theta + np.pi)], 12) % (2 * np.pi), return_index=True
    )
    spokes = np.hstack([spokes, spokes.conj()])[:, [first[-1], *first, first[0]]]
    angles = np.array([angles[-1] - 2 * np.pi, *angles, angles[0] + 2 * np.pi])
    u, v = np.meshgrid(fft.rfftfreq(2 * size), -fft.fftfreq(2 * size))
    between = np.interp(np.arctan2(v, u) % (2 * np.pi), angles, np.arange(len(angles)))
    F = ndimage.map_coordinates(spokes, [fine * np.hypot(u, v), between], order=1)
    f = np.roll(fft.irfft2(F, (2 * size, 2 * size)), size // 2, (0, 1))
    return f[:size, :size] * circle(size)
