"""Input on which a function could give a wrong result, or need far more memory than its job."""

import struct
import tracemalloc

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage, signal

from labkit import data
from labkit.coding import entropy, metrics, quantize
from labkit.image import blocks, filters, fourier, histogram, jpeg, optics, rank, sampling, vision
from labkit.speech import lpc, stft

A = data.gray("coins")[:48, :64]
NOISE = np.random.default_rng(0).normal(size=16_000)


def with_size(file, side):
    at = file.index(b"\xff\xc0") + 5
    return file[:at] + struct.pack(">HH", side, side) + file[at + 4 :]


def with_block_side(stream, side):
    return stream[:11] + bytes([side]) + stream[12:]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: metrics.psnr(A / 255, A[::-1] / 255), "Give peak=1"),
        (lambda: histogram.counts(np.ma.masked_less(A, 100)), "masked entries"),
        (lambda: histogram.counts(Image.fromarray(A).quantize(8)), "indices into a palette"),
        (lambda: jpeg.run_lengths(np.full((8, 8), 0.5)), "whole numbers"),
        (lambda: jpeg.quantize(np.full((8, 8), 5000), 1), "does not fit into 16 bits"),
        (lambda: jpeg.quantize(A, np.ones((4, 4))), "8 x 8"),
        (lambda: quantize.midpoints(A), "one list of numbers"),
        (lambda: optics.image(fourier.Grid(8, 1), A, np.ones((8, 8)), True), "the grid's side"),
        (lambda: jpeg.decode(with_size(jpeg.encode(A), 60_000)), "damaged"),
        (lambda: blocks.decode(with_block_side(blocks.encode_vq(A), 255)), "too large a block"),
        (lambda: blocks.decode(blocks.encode_truncated(A) + b"\0"), "goes on after"),
        (lambda: blocks.decode(blocks.encode_vq(A) + b"\0"), "goes on after"),
    ],
)
def test_it_is_refused_with_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_psnr_is_the_same_on_either_scale():
    assert metrics.psnr(A / 255, A[::-1] / 255, 1) == pytest.approx(metrics.psnr(A, A[::-1]))


def test_an_axis_may_fall():
    nm, r = np.arange(400, 700), np.linspace(0, 1, 50)
    assert vision.luminance(nm[::-1], nm[::-1]) == vision.luminance(nm, nm) > 0
    assert fourier.hankel(r[::-1], r[::-1], 0) == fourier.hankel(r, r, 0) > 0


def test_a_picture_and_a_list_of_bits_can_be_coded():
    code = entropy.huffman_code(dict(enumerate(histogram.counts(A) + 1)))
    bits = [int(bit) for bit in entropy.encode(A, code)]
    assert entropy.decode(bits, code) == A.ravel().tolist()


@pytest.mark.parametrize(
    "call",
    [
        *(lambda spot=spot: sampling.reconstruct(NOISE, 2, spot) for spot in sampling.SPOTS),
        lambda: lpc.autocorrelation(NOISE, len(NOISE) - 1),
        lambda: stft.spectrogram(NOISE, 16_000),
    ],
)
def test_a_second_of_speech_needs_little_memory(call):
    call()  # loads what it imports
    tracemalloc.start()
    try:
        call()
        assert tracemalloc.get_traced_memory()[1] < 40e6
    finally:
        tracemalloc.stop()


def test_long_signals_and_columns_give_scipys_results():
    column, kernel = NOISE[:, None], NOISE[:301, None]
    assert np.allclose(filters.convolve(column, kernel), signal.oaconvolve(column, kernel))
    all_lags = signal.correlate(NOISE, NOISE)[len(NOISE) - 1 :]
    assert np.allclose(lpc.autocorrelation(NOISE, len(NOISE) - 1), all_lags)
    theirs = ndimage.median_filter(NOISE, 101, mode="nearest")
    assert np.array_equal(rank.median(NOISE, 101), theirs)
