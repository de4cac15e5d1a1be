"""The convolution sum, quickly: directly for small kernels, and by the FFT for large ones."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labkit._support._loops import compiled, over_rows
from labkit.arrays import Floats, Integers

_FFT_COST = 7  # multiplications of the direct sum that take as long as one FFT step
_FFT_EXACT = 2.0**46  # below this product of norms, the FFT errs by far less than 1/2
_TILE = 256  # such a square and its spectrum fit the processor's cache
_RUN = 2**23  # multiplications that are worth a thread's while


def valid(A: NDArray[Any], margins: list[tuple[int, int]], padding: Any, h: Floats) -> Floats:
    """Return the outputs for which the kernel lies inside ``np.pad(A, margins, padding)``."""
    # Where each row and column of the padded picture comes from; -1 stands for zeros.
    rows, cols = (
        np.pad(np.arange(n) + 1, m, padding) - 1 for n, m in zip(A.shape, margins, strict=True)
    )
    C = np.empty((len(rows) - h.shape[0] + 1, len(cols) - h.shape[1] + 1))
    sides = zip((len(rows), len(cols)), h.shape, C.shape, strict=True)
    padded_area = math.prod(min(n, _tile(k)) * -(-m // (_tile(k) - k + 1)) for n, k, m in sides)
    if C.size * h.size > max(10**6, _FFT_COST * padded_area * math.log2(_TILE**2)):
        is_whole = all(x.dtype.kind != "f" or (x == np.floor(x)).all() for x in (h, A))
        if _by_fft(np.pad(A, margins, padding), h, is_whole, C):
            return C
    # Other types would each be compiled anew.
    plain = np.ascontiguousarray(A, None if A.dtype == np.uint8 else float)
    flipped = np.ascontiguousarray(h[::-1, ::-1])

    def some(run: slice) -> None:
        _slide(plain, rows[run.start :], cols, margins[1][0], flipped, C[run])

    over_rows(some, len(C), max(8 * len(h), _RUN // h.size // len(cols)))
    return C


def _tile(kernel_side: int) -> int:
    return max(_TILE, 6 * kernel_side)


def _by_fft(padded: NDArray[Any], h: Floats, is_whole: bool, C: Floats) -> bool:
    """Fill C by overlap-save, or return False if whole numbers would not come out exact."""
    from scipy.fft import next_fast_len

    def fast(n: int) -> int:
        return next_fast_len(n, real=True)

    tall, wide = (fast(min(n, _tile(k))) for n, k in zip(padded.shape, h.shape, strict=True))
    above, before = np.subtract(h.shape, 1)
    most = _FFT_EXACT / math.sqrt(tall * wide * np.sum(h * h) or 1)
    if is_whole and max(float(padded.max()), -float(padded.min())) >= most:
        return False
    # The last tiles are smaller. This holds the 1/n of the inverse transform, too.
    spectrum = functools.cache(lambda *tile: np.fft.rfft2(h, tile, (0, 1), norm="forward"))

    def down_a_strip(run: slice) -> None:
        strip = padded[:, run.start : run.stop + before]
        if strip.itemsize == 1:  # such short rows are converted much sooner if they are adjacent
            strip = strip.copy()
        used, n = strip.shape[1], fast(strip.shape[1])
        # Two buffers serve all tiles, and the rows that two tiles share are transformed once.
        lines, spectra = np.empty((tall - above, n)), np.empty((tall, n // 2 + 1), complex)
        shared = np.fft.rfft(strip[:above].astype(float), n)
        for top in range(0, len(C), len(lines)):
            x = lines[: len(C) - top]
            end = above + len(x)
            X = spectra[: fast(end)]
            x[:, :used], x[:, used:] = strip[top + above : top + end], 0
            X[:above], X[end:] = shared, 0
            np.fft.rfft(x, out=X[above:end])
            shared[:] = X[len(x) : end]
            np.fft.fft(X, axis=0, out=X)
            X *= spectrum(len(X), n)
            np.fft.ifft(X, axis=0, norm="forward", out=X)
            # The first rows and columns have wrapped around, and the rest is right.
            y = np.fft.irfft(X[above:end], n, norm="forward", out=x)[:, before:used]
            C[top : top + len(x), run] = np.rint(y) + 0 if is_whole else y

    # Every strip crosses all of C's pages of memory, and the threads would queue to be given them.
    over_rows(lambda run: C[run, ::512].fill(0), len(C), _TILE)
    over_rows(down_a_strip, C.shape[1], wide - before)
    return True


@compiled
def _slide(
    A: NDArray[Any], rows: Integers, cols: Integers, margin: int, flipped: Floats, C: Floats
) -> None:
    """Fill C a row at a time, from a ring of as many padded lines as the kernel has rows."""
    tall, wide = flipped.shape
    ring = np.zeros((tall, len(cols)))
    for n in range(len(C) + tall - 1):
        line, source = ring[n % tall], A[rows[n]]
        inner, weight = line[margin:], 1.0 * (rows[n] >= 0)
        for j in range(len(source)):
            inner[j] = weight * source[j]
        for m in range(len(line) - len(source)):
            j = m if m < margin else m + len(source)
            line[j] = inner[cols[j]] if cols[j] >= 0 else 0
        i = n - tall + 1
        if i < 0:
            continue
        total = C[i]
        for j in range(len(total)):
            total[j] = 0
        for k in range(0, tall - 2, 3):
            for l in range(0, wide - 2, 3):  # nine weights to a visit of the row
                (a, b, c), x = flipped[k, l : l + 3], ring[(i + k) % tall, l:]
                (d, e, f), y = flipped[k + 1, l : l + 3], ring[(i + k + 1) % tall, l:]
                (p, q, r), z = flipped[k + 2, l : l + 3], ring[(i + k + 2) % tall, l:]
                for j in range(len(total)):
                    total[j] += (
                        (a * x[j] + b * x[j + 1] + c * x[j + 2])
                        + (d * y[j] + e * y[j + 1] + f * y[j + 2])
                        + (p * z[j] + q * z[j + 1] + r * z[j + 2])
                    )
        for k in range(tall):
            for l in range(wide - wide % 3 if k < tall - tall % 3 else 0, wide):
                a, x = flipped[k, l], ring[(i + k) % tall, l:]
                for j in range(len(total)):
                    total[j] += a * x[j]
