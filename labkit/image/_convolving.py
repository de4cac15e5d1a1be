"""The convolution sum, quickly: directly for small kernels, and by the FFT for large ones."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labkit._support._loops import compiled, over_rows
from labkit.arrays import Floats, Integers

Margins = list[tuple[int, int]]

_SMALL_JOB = 10**6  # multiplications, for which the FFT is never worth setting up
_FFT_COST = 112  # multiplications of the direct sum that take as long as a pixel does by the FFT
_SIGNAL_FFT_COST = 32  # the same for a few long rows, which do not stay in the cache
_FFT_EXACT = 2.0**46  # below this product of norms, the FFT errs by far less than 1/2
_TILE = 256  # such a square and its spectrum fit the processor's cache
_NARROW = 32  # rows or columns; with fewer, a picture is more like a few signals
_RUN = 2**23  # multiplications that are worth a thread's while


def valid(A: NDArray[Any], margins: Margins, padding: Any, h: Floats) -> Floats:
    """Return the outputs for which the kernel lies inside ``np.pad(A, margins, padding)``."""
    if A.shape[1] < min(len(A), _NARROW):  # all methods here run along the rows
        return valid(A.T, margins[::-1], padding, h.T).T

    padded_shape = np.add(A.shape, np.sum(margins, axis=1))
    C = np.empty(padded_shape - h.shape + 1)
    cost = _FFT_COST if len(C) >= _NARROW else _SIGNAL_FFT_COST
    if C.size * h.size > max(_SMALL_JOB, cost * _tiled_area(padded_shape, h)):
        # Whole numbers must come out exact, which the FFT can promise only up to some size.
        if not (_is_whole(h) and _is_whole(A)):
            return _by_fft(np.pad(A, margins, padding), h, C)
        largest = max(float(A.max()), -float(A.min()))
        if largest * np.linalg.norm(h) * math.sqrt(padded_shape.prod()) < _FFT_EXACT:
            np.rint(_by_fft(np.pad(A, margins, padding), h, C), out=C)
            return np.add(C, 0, out=C)  # which turns -0 into 0
    return _directly(A, margins, padding, h, C)


def _is_whole(x: NDArray[Any]) -> bool:
    return x.dtype.kind != "f" or bool((x == np.floor(x)).all())


def _tile_shape(h: Floats) -> Integers:
    return np.maximum(_TILE, np.multiply(6, h.shape))


def _tiled_area(padded_shape: Integers, h: Floats) -> float:
    """Return the area of all tiles together. They overlap by the kernel's size."""
    tile = _tile_shape(h)
    overlap = np.subtract(h.shape, 1)
    counts = np.ceil((padded_shape - overlap) / (tile - overlap))
    return np.prod(counts * np.minimum(padded_shape, tile))


def _by_fft(padded: NDArray[Any], h: Floats, C: Floats) -> Floats:
    """Fill C by overlap-save: tile by tile, and each strip of tiles in a thread."""
    from scipy.fft import next_fast_len

    if len(C) < _NARROW:  # each strip would be one tiny tile
        from scipy.signal import oaconvolve

        C[:] = oaconvolve(padded.astype(np.float64, copy=False), h, "valid")
        return C

    fast_length = functools.partial(next_fast_len, real=True)
    tall, wide = map(fast_length, np.minimum(padded.shape, _tile_shape(h)))
    spoiled_rows, spoiled_columns = np.subtract(h.shape, 1)

    @functools.cache
    def kernel_spectrum(rows: int, columns: int) -> NDArray[np.complex128]:
        """The last tiles are smaller. This holds the 1/n of the inverse transform, too."""
        return np.fft.rfft2(h, (rows, columns), (0, 1), norm="forward")

    def down_a_strip(columns: slice) -> None:
        strip = padded[:, columns.start : columns.stop + spoiled_columns]
        if strip.itemsize == 1:  # such short rows are converted much sooner if they are adjacent
            strip = strip.copy()
        width = strip.shape[1]
        n = fast_length(width)
        # Two buffers serve all tiles, and the rows that two tiles share are transformed once.
        pixel_buffer = np.empty((tall - spoiled_rows, n))
        spectrum_buffer = np.empty((tall, n // 2 + 1), complex)
        shared_rows = np.fft.rfft(strip[:spoiled_rows].astype(float), n)

        for top in range(0, len(C), len(pixel_buffer)):
            pixels = pixel_buffer[: len(C) - top]
            end = spoiled_rows + len(pixels)
            pixels[:, :width] = strip[top + spoiled_rows : top + end]
            pixels[:, width:] = 0

            spectrum = spectrum_buffer[: fast_length(end)]
            spectrum[:spoiled_rows] = shared_rows
            np.fft.rfft(pixels, out=spectrum[spoiled_rows:end])
            spectrum[end:] = 0
            shared_rows[:] = spectrum[len(pixels) : end]

            np.fft.fft(spectrum, axis=0, out=spectrum)
            spectrum *= kernel_spectrum(len(spectrum), n)
            np.fft.ifft(spectrum, axis=0, norm="forward", out=spectrum)
            np.fft.irfft(spectrum[spoiled_rows:end], n, norm="forward", out=pixels)
            C[top : top + len(pixels), columns] = pixels[:, spoiled_columns:width]

    # Every strip crosses all of C's pages of memory, and the threads would queue to be given them.
    over_rows(lambda rows: C[rows, ::512].fill(0), len(C), _TILE)
    over_rows(down_a_strip, C.shape[1], wide - spoiled_columns)
    return C


def _directly(A: NDArray[Any], margins: Margins, padding: Any, h: Floats, C: Floats) -> Floats:
    """Fill C by the sum itself, with no padded copy of the picture."""
    # Where each row and column of the padded picture comes from; -1 stands for zeros.
    rows = np.pad(np.arange(1, A.shape[0] + 1), margins[0], padding) - 1
    columns = np.pad(np.arange(1, A.shape[1] + 1), margins[1], padding) - 1
    A = np.ascontiguousarray(
        A, None if A.dtype == np.uint8 else float
    )  # each type is compiled anew
    flipped = np.ascontiguousarray(h[::-1, ::-1])

    def some_rows(run: slice) -> None:
        _slide(A, rows[run.start :], columns, margins[1][0], flipped, C[run])

    over_rows(some_rows, len(C), max(8 * len(h), _RUN // h.size // len(columns)))
    return C


@compiled
def _slide(
    A: NDArray[Any], rows: Integers, columns: Integers, margin: int, flipped: Floats, C: Floats
) -> None:
    """Fill C a row at a time, from a ring of as many padded lines as the kernel has rows."""
    tall = len(flipped)
    ring = np.zeros((tall, len(columns)))
    for n in range(len(C) + tall - 1):
        line, source = ring[n % tall], A[rows[n]]
        inner = line[margin:]
        weight = 1.0 if rows[n] >= 0 else 0.0
        for j in range(len(source)):
            inner[j] = weight * source[j]
        for m in range(len(line) - len(source)):  # the two margins
            j = m if m < margin else m + len(source)
            line[j] = inner[columns[j]] if columns[j] >= 0 else 0
        if n >= tall - 1:
            _weigh(ring, n + 1, flipped, C[n + 1 - tall])


@compiled
def _weigh(ring: Floats, first: int, flipped: Floats, total: Floats) -> None:
    """Add up the shifted lines of the ring, from ``first`` on, each times its weight."""
    tall, wide = flipped.shape
    for j in range(len(total)):
        total[j] = 0
    # Most of the time goes into visiting the row, so each visit adds a block of 3 x 3 weights.
    for k in range(0, tall - 2, 3):
        for l in range(0, wide - 2, 3):
            x = ring[(first + k) % tall, l:]
            y = ring[(first + k + 1) % tall, l:]
            z = ring[(first + k + 2) % tall, l:]
            a, b, c = flipped[k, l : l + 3]
            d, e, f = flipped[k + 1, l : l + 3]
            p, q, r = flipped[k + 2, l : l + 3]
            for j in range(len(total)):
                total[j] += (
                    (a * x[j] + b * x[j + 1] + c * x[j + 2])
                    + (d * y[j] + e * y[j + 1] + f * y[j + 2])
                    + (p * z[j] + q * z[j + 1] + r * z[j + 2])
                )
    # The weights that fill no block come one by one.
    for k in range(tall):
        is_in_blocks = k < tall - tall % 3
        for l in range(wide - wide % 3 if is_in_blocks else 0, wide):
            a, x = flipped[k, l], ring[(first + k) % tall, l:]
            for j in range(len(total)):
                total[j] += a * x[j]
