"""The short-time Fourier transform. Taught in lectures 22 and 23.

S_r(n) is the sum of s(k) h(n - k) exp(-j 2 pi r k / N). The window h is given as a list whose
entry ``len(h) // 2`` is h(0). The four ``by_`` functions return the same array, with a row for
each sample n and a column for each of the N channels r. ``forward`` is the one for daily use.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import signal

from labkit._support._errors import UserError
from labkit.arrays import Complexes, Floats, as_choice, as_count, as_positive, as_samples

__all__ = [
    "WINDOWS",
    "Spectrogram",
    "by_chirp",
    "by_definition",
    "by_filter_bank",
    "by_folding",
    "filter_bank_sum",
    "forward",
    "frames",
    "inverse",
    "lobes",
    "spectrogram",
    "window",
]

Spectra = Complexes

_SHAPES: dict[str, Callable[[int], NDArray[Any]]] = {
    "rectangular": np.ones,
    "Bartlett": np.bartlett,
    "Hann": np.hanning,
    "Hamming": np.hamming,
    "Blackman": np.blackman,
}
WINDOWS = tuple(_SHAPES)
"""The names of the windows."""

_HANN_WIDTH = 1.44  # its half-power bandwidth in Hz, times its length in seconds


class Spectrogram(NamedTuple):
    """Levels with a row for each frequency. A full-scale sine is at 0 dB."""

    seconds: Floats
    hertz: Floats
    decibels: Floats


def window(name: str, length: int) -> Floats:
    """Return a symmetric window from ``WINDOWS``.

    >>> window("Hann", 5)
    array([0. , 0.5, 1. , 0.5, 0. ])
    """
    return as_choice(name, _SHAPES, "name")(as_count(length, "length")).astype(np.float64)


def lobes(window: ArrayLike) -> tuple[float, float]:
    """Return the main lobe's whole width in radians, and the highest side lobe in dB."""
    h = as_samples(window, "window")
    H = np.abs(np.fft.rfft(h, 256 * len(h)))
    rising = np.flatnonzero(np.diff(H) > 1e-12 * H[0])
    if not len(rising) or not H[0]:
        raise UserError("This window has no main lobe at zero with side lobes beside it.")
    return 2 * np.pi * rising[0] / (len(H) - 1), 20 * np.log10(H[rising[0] :].max() / H[0])


def frames(samples: ArrayLike, length: int, hop: int) -> Floats:
    """Return a row for every ``hop``-th sample, with that sample at entry ``length // 2``.

    The signal is zero outside. The rows share their memory, and cannot be written to.

    >>> frames([1, 2, 3, 4, 5], 3, 2)
    array([[0., 1., 2.],
           [2., 3., 4.],
           [4., 5., 0.]])
    """
    s = as_samples(samples)
    length = as_count(length, "length")
    hop = as_count(hop, "hop")
    padded = np.pad(s, (length // 2, (length - 1) // 2))
    return np.lib.stride_tricks.sliding_window_view(padded, length)[::hop]


def forward(samples: ArrayLike, window: ArrayLike, hop: int, size: int | None = None) -> Spectra:
    """Return the ``size``-point real DFT of each windowed frame, with phase from its start."""
    h = as_samples(window, "window")
    size = len(h) if size is None else as_count(size, "size", least=len(h))
    padded = np.pad(as_samples(samples), (0, as_count(hop, "hop") - 1))  # a frame for the last bit
    return np.fft.rfft(frames(padded, len(h), hop) * h, size)


def inverse(
    spectra: ArrayLike, window: ArrayLike, hop: int, length: int, size: int | None = None
) -> Floats:
    """Undo ``forward`` by overlapping and adding the frames, and return ``length`` samples.

    ``size`` is that of the DFT, by default the window's length.

    >>> h = window("Hann", 64)
    >>> np.allclose(inverse(forward(np.arange(1000), h, 16), h, 16, 1000), np.arange(1000))
    True
    """
    h = as_samples(window, "window")
    hop = as_count(hop, "hop")
    length = as_count(length, "length")
    S = np.asarray(spectra)
    size = len(h) if size is None else as_count(size, "size", least=len(h))
    if S.ndim != 2 or S.shape[1] != size // 2 + 1:
        raise UserError(f"spectra has shape {S.shape}, which does not fit a size of {size}.")
    total, weight = np.zeros((2, len(S) * hop + len(h) + length))
    for n, piece in enumerate(np.fft.irfft(S, size)[:, : len(h)]):
        total[n * hop :][: len(h)] += h * piece
        weight[n * hop :][: len(h)] += h**2
    kept = slice(len(h) // 2, len(h) // 2 + length)
    if weight[kept].min() < 1e-20:
        raise UserError("Some samples lie under no window. Shorten the hop, or the length.")
    return total[kept] / weight[kept]


def spectrogram(samples: ArrayLike, rate: int, bandwidth: float = 300) -> Spectrogram:
    """Return the spectrogram whose window passes a band so many Hz wide, at half power.

    The window is Hann's. The far side lobes of Hamming's would show as stripes, like harmonics. A
    ``bandwidth`` of 300 shows formants, and one of 45 harmonics. A long recording gets about
    2,000 columns, each with the loudest of the frames that it stands for.
    """
    s, rate = as_samples(samples), as_count(rate, "rate")
    h = window("Hann", max(5, 1 + round(_HANN_WIDTH * rate / as_positive(bandwidth, "bandwidth"))))
    hop = max(1, rate // 2000, len(s) // 2000)
    size = max(512, 2 << len(h).bit_length())
    every_frame = frames(np.pad(s, (0, 2 * hop)), len(h), 1)
    starts = np.arange(0, len(s) + hop - 1, hop)
    loudest = np.zeros((len(starts), size // 2 + 1))
    for shift in range(0, hop, len(h) // 2 + 1):
        spectra = np.fft.rfft(every_frame[starts + shift] * h, size)
        np.maximum(loudest, np.abs(spectra), out=loudest)
    amplitude = loudest.T * 2 / h.sum()
    seconds = np.arange(amplitude.shape[1]) * hop / rate
    hertz = np.arange(size // 2 + 1) * rate / size
    return Spectrogram(seconds, hertz, 20 * np.log10(amplitude + 1e-10))


def by_definition(samples: ArrayLike, window: ArrayLike, channels: int) -> Spectra:
    """Sum s(k) h(n - k) exp(-j 2 pi r k / N) for every n and r."""
    N = as_count(channels, "channels")
    return np.array([x @ _turn(-np.outer(k, range(N)), N) for k, x in _windowed(samples, window)])


def by_filter_bank(samples: ArrayLike, window: ArrayLike, channels: int) -> Spectra:
    """Filter with h(k) exp(j 2 pi r k / N), a band-pass for each r, and shift down to zero."""
    s = as_samples(samples)
    h = as_samples(window, "window")
    N = as_count(channels, "channels")
    n = np.arange(len(s))
    k = np.arange(len(h)) - len(h) // 2
    bands = [np.convolve(s, h * _turn(r * k, N))[len(h) // 2 :][: len(s)] for r in range(N)]
    return np.transpose(bands) * _turn(-np.outer(n, range(N)), N)


def by_folding(samples: ArrayLike, window: ArrayLike, channels: int) -> Spectra:
    """Add up the windowed samples that are N apart, and take one N-point FFT."""
    N = as_count(channels, "channels")
    return np.fft.fft([np.bincount(k % N, x, N) for k, x in _windowed(samples, window)])


def by_chirp(samples: ArrayLike, window: ArrayLike, channels: int) -> Spectra:
    """Multiply by a chirp, convolve with a chirp, and multiply by a chirp."""
    N, rows = as_count(channels, "channels"), []
    for k, x in _windowed(samples, window):
        lags = np.arange(-k[-1], N - k[0])  # every r - k
        convolved = signal.convolve(x * _turn(-(k**2), 2 * N), _turn(lags**2, 2 * N), "valid")
        rows.append(convolved * _turn(-(np.arange(N) ** 2), 2 * N))
    return np.array(rows)


def filter_bank_sum(spectra: ArrayLike) -> Floats:
    """Shift each channel of a ``by_`` function's result back to its place, and add them.

    That gives the signal if h(0) = 1/N, and h is zero at every other multiple of N.
    """
    S = np.asarray(spectra)
    if S.ndim != 2:
        raise UserError(f"spectra has shape {S.shape}, but must be samples x channels.")
    n, r = np.indices(S.shape)
    return np.sum(S * _turn(n * r, S.shape[1]), axis=1).real


def _turn(steps: ArrayLike, N: int) -> Spectra:
    """Return exp(j 2 pi steps / N). Whole turns go first, so that large steps lose no digits."""
    return np.exp(2j * np.pi * (np.asarray(steps) % N) / N)


def _windowed(samples: ArrayLike, window: ArrayLike) -> Iterator[tuple[NDArray[np.intp], Floats]]:
    """Yield, for each n, the k under the window and s(k) h(n - k)."""
    s = as_samples(samples)
    h = as_samples(window, "window")
    padded = np.pad(s, len(h))
    offsets = len(h) // 2 - np.arange(len(h))[::-1]
    for n in range(len(s)):
        yield n + offsets, padded[n + offsets + len(h)] * h[::-1]
