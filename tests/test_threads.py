"""Results do not depend on the number of threads."""

import os
import subprocess
import sys

import pytest

from labkit._support._loops import over_rows

SIZES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS")

# Each of these uses threads, or matrix products that may.
WORK = """
import hashlib
import numpy as np
from labkit import data
from labkit.coding import quantize
from labkit.image import blocks, filters, halftone, histogram, illumination, jpeg, palette
from labkit.image import predictive, radar, rank, tomography
from labkit.speech import vocoder

A, C, degrees, R = data.gray(), data.color(), np.arange(0, 180, 0.9), radar.Radar()
sinogram = tomography.radon(tomography.phantom(200), degrees)
A = np.tile(A, (4, 4))  # large enough to be shared out
speech = vocoder.encode(*data.speech())
for name, result in {
    "match": histogram.match(A, A // 3),
    "optimal": quantize.optimal(histogram.pmf(A), 16, whole=False).levels,
    "convolve": filters.convolve(A, np.arange(15.0).reshape(3, 5) / 7),
    "convolve by FFT": filters.convolve(A, np.random.default_rng(0).random((41, 41))),
    "median": rank.median(A, 5),
    "illumination": illumination.estimate(A[:512], "quadratic"),
    "search": halftone.direct_binary_search(A[:128, :128]),
    "palette": palette.design(C, 64),
    "predictive": predictive.encode(A[:512]),
    "block VQ": blocks.encode_vq(A[:512, :512], 4, 32),
    "JPEG": jpeg.encode(C),
    "radon": sinogram,
    "backprojection": tomography.filtered_backprojection(sinogram, degrees),
    "radar": radar.form_image(R, radar.dechirp(R, radar.echoes(R, 3, 8)), np.arange(-9, 9, 0.1)),
    "vocoder": speech,
    "decoded": vocoder.decode(speech)[0],
}.items():
    print(name, hashlib.sha256(np.asarray(result).tobytes()).hexdigest())
"""


def digests(threads):
    environment = {**os.environ, **dict.fromkeys(SIZES, str(threads))}
    printed = subprocess.check_output([sys.executable, "-c", WORK], env=environment, text=True)
    return dict(line.rsplit(" ", 1) for line in printed.splitlines())


def test_one_thread_and_several_give_the_same_bytes():
    alone = digests(1)
    assert len(alone) == 16
    assert digests(4) == alone


def test_runs_come_back_in_order_even_when_nested_and_an_error_reaches_the_caller():
    def inner(run):
        return over_rows(lambda part: (run.start, part.start), 4, 2)

    assert over_rows(inner, 50, 1) == [[(n, 0), (n, 2)] for n in range(50)]
    for bad in (0, 1, 49):
        with pytest.raises(ZeroDivisionError):
            over_rows(lambda run, bad=bad: 1 / (run.start - bad), 50, 1)
