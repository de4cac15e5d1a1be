"""What a halftone looks like on paper, and in frequency."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit.arrays import Floats, Pixels, as_count, as_gray, round_half_away
from labkit.image import filters
from labkit.image.halftone._screens import absorptance, as_index, dot_profile


def printed(halftone: ArrayLike, diameter: float = 1.5, zoom: int = 8) -> Pixels:
    """Return a halftone, enlarged, as printed with round dots of a diameter in pixels.

    Ink on ink is no blacker, so overlap does not add. Dots of 1.42 pixels just cover the page.
    ``diameter`` is that of a dot, and each pixel becomes ``zoom`` x ``zoom``.
    """
    A = as_gray(halftone, "halftone")
    zoom = as_count(zoom, "zoom")
    if not 0 < diameter <= 8:
        raise UserError(f"diameter must be above 0 and at most 8 pixels, not {diameter!r}.")
    margin = int(np.ceil(zoom * diameter / 2))
    x = np.arange(-margin, zoom + margin) - (zoom - 1) / 2
    dot = np.hypot(x[:, None], x) <= zoom * diameter / 2
    corners = np.zeros(np.multiply(A.shape, zoom), np.uint8)
    corners[::zoom, ::zoom] = A < 128
    ink = filters.convolve(corners, dot)[margin : -margin - zoom + 1, margin : -margin - zoom + 1]
    return np.uint8(255) * (ink == 0)


def dot_spectrum(image: ArrayLike, index: ArrayLike) -> NDArray[np.complex128]:
    """Predict the DFT of a screened picture's absorptance, divided by its size, without screening.

    Each harmonic P[k, l; f] of the dot profile is a point function of the picture. The spectrum
    of that picture is moved to the harmonic's frequency, and all are added.
    """
    f, (M, N) = absorptance(image), as_index(index).shape
    if f.shape[0] % M or f.shape[1] % N:
        raise UserError(f"Crop the picture, which is {f.shape}, to whole cells of {M} x {N}.")
    P = np.fft.fft2(dot_profile(index), norm="forward")
    dots = round_half_away(M * N * f).astype(np.intp)
    G = np.zeros(f.shape, np.complex128)
    for k, l in np.ndindex(M, N):
        F_kl = np.fft.fft2(P[dots, k, l], norm="forward")
        G += np.roll(F_kl, (k * f.shape[0] // M, l * f.shape[1] // N), (0, 1))
    return G


def radial_spectrum(halftone: ArrayLike, rings: int = 45) -> tuple[Floats, Floats]:
    """Return frequencies in cycles per pixel, and the mean power in a ring at each.

    The power is divided by the variance, so white noise gives 1 everywhere. So many ``rings`` of
    equal width reach to the spectrum's corner.
    """
    g = absorptance(halftone)
    rings = as_count(rings, "rings")
    power = np.abs(np.fft.fft2(g - g.mean())) ** 2 / (g.size * g.var() or 1)
    radius = np.hypot(np.fft.fftfreq(g.shape[0])[:, None], np.fft.fftfreq(g.shape[1]))
    width = np.sqrt(0.5) / rings
    ring = np.minimum(radius / width, rings - 1).astype(np.intp).ravel()
    members = np.maximum(np.bincount(ring, minlength=rings), 1)
    return (np.arange(rings) + 0.5) * width, np.bincount(ring, power.ravel(), rings) / members
