import io

import av
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from labkit import data
from labkit.coding import metrics, quantize
from labkit.image import blocks, jpeg, predictive

pictures = arrays(np.uint8, array_shapes(min_dims=2, max_dims=2, max_side=11))
predictors = st.sampled_from(predictive.PREDICTORS)
COINS = data.gray("coins")[:101, :131]


@given(pictures, predictors, st.integers(1, 40))
def test_prediction_is_lossless_or_within_half_a_step(A, predictor, step):
    assert_array_equal(predictive.decode(predictive.encode(A, predictor)), A, strict=True)
    B = predictive.decode(predictive.encode(A, predictor, predictive.mid_tread(step)))
    assert np.abs(B.astype(int) - A).max() <= step / 2


def test_an_open_loop_drifts_and_any_quantizer_serves():
    q = quantize.Quantizer([-255, -6, 0, 6, 256], [-20.4, -2, 2, 20.4])
    closed, opened = (
        predictive.decode(predictive.encode(COINS, "previous", q, c)) for c in (True, False)
    )
    assert metrics.mse(COINS, opened) > 5 * metrics.mse(COINS, closed)


def test_the_predictors():
    x = COINS.astype(float)
    past = np.stack([x[1:, :-2], x[:-1, 1:-1], x[:-1, :-2], x[:-1, 2:]], axis=2).reshape(-1, 4)
    assert_allclose(predictive.least_squares(COINS), np.linalg.lstsq(past, x[1:, 1:-1].ravel())[0])
    assert_array_equal(predictive.residual(COINS, "previous")[:, 1:], np.diff(x))
    edge = np.repeat([[0, 0, 200, 200]], 4, axis=0)
    for A in (edge, edge.T):
        assert not predictive.residual(A, "Graham")[1:, 1:].any()


def test_the_printed_block():
    mask, low, high = blocks.truncate([[1, 1, 2, 2], [1, 2, 7, 7], [2, 7, 8, 8], [7, 8, 9, 9]])
    assert mask.sum(axis=1).tolist() == [0, 2, 3, 4]
    assert (low, high) == pytest.approx((1.489, 7.842), abs=5e-4)


@given(pictures, st.integers(1, 5))
def test_blocks_keep_their_moments_and_pictures_their_size(A, size):
    x = blocks.split(A, size)
    assert_array_equal(blocks.join(x, A.shape), A)
    mask, low, high = blocks.truncate(x)
    y = np.where(mask, high[..., None, None], low[..., None, None])
    for power in (1, 2):
        assert_allclose(np.sum(y**power, (2, 3)), np.sum((1.0 * x) ** power, (2, 3)), atol=1e-6)
    assert blocks.decode(blocks.encode_truncated(A, size)).shape == A.shape
    assert_array_equal(blocks.decode(blocks.encode_vq(A, size, 128)), A)  # a codeword for each


def test_the_rates_and_the_dct():
    A = data.gray("camera")
    for size in (2, 4, 8):
        assert 8 * len(blocks.encode_truncated(A, size)) / A.size == pytest.approx(
            1 + 16 / size**2, abs=1e-3
        )
    assert metrics.psnr(COINS, blocks.decode(blocks.encode_vq(COINS, 2, 64))) > 32
    C, x = blocks.dct_matrix(8), A[:8, :8]
    assert_allclose(blocks.dct(x), C @ x @ C.T, atol=1e-9)
    assert_allclose(blocks.idct(blocks.dct(x)), x)


def pillows(A, quality):
    file = io.BytesIO()
    Image.fromarray(A).save(file, "jpeg", quality=quality)
    return file.getvalue()


@pytest.mark.parametrize("quality", [1, 10, 50, 75, 95, 100])
@pytest.mark.parametrize(
    "A", [data.gray("coins"), data.color("cat"), data.color("coffee")[:77, :99]], ids=range(3)
)
def test_a_file_is_as_good_as_pillows(A, quality):
    ours, theirs = jpeg.encode(A, quality), pillows(A, quality)
    assert Image.open(io.BytesIO(ours)).quantization == Image.open(io.BytesIO(theirs)).quantization
    assert len(ours) <= 1.03 * len(theirs)
    assert metrics.psnr(A, jpeg.decode(ours)) >= metrics.psnr(A, jpeg.decode(theirs)) - 0.2


@given(st.integers(1, 35), st.integers(1, 35), st.booleans(), st.sampled_from([1, 255]))
def test_any_size_and_any_contrast_opens_in_two_decoders(rows, columns, in_color, scale):
    A = scale * np.random.default_rng(rows).integers(0, 255 // scale + 1, (rows, columns))
    payload = jpeg.encode(np.dstack([A] * 3) if in_color else A, 100)
    B = jpeg.decode(payload)
    assert B.shape == (rows, columns, 3)[: 2 + in_color]
    assert np.abs(np.atleast_3d(B) - A[..., None]).max() <= 2
    (frame,) = av.CodecContext.create("mjpeg", "r").decode(av.Packet(payload))
    assert np.abs(frame.to_ndarray(format="gray") - A).max() <= 2


def test_long_runs_and_very_uneven_counts():
    block = np.zeros(64, int)
    block[jpeg.ZIGZAG[[1, 40, 63]]] = 5, -1, 2
    assert jpeg.run_lengths(block.reshape(8, 8)) == [
        (0, 5),
        (15, 0),
        (15, 0),
        (6, -1),
        (15, 0),
        (6, 2),
    ]
    assert jpeg.ZIGZAG[:7].tolist() == [0, 1, 8, 16, 9, 2, 3]
    code = jpeg._file._limited_code(2 ** np.arange(30))
    assert max(map(len, code.values())) == 16
    assert all("0" in word for word in code.values())


@pytest.mark.parametrize(
    ("decode", "payload"),
    [
        (predictive.decode, predictive.encode(COINS)),
        (blocks.decode, blocks.encode_truncated(COINS)),
        (blocks.decode, blocks.encode_vq(COINS)),
        (jpeg.decode, jpeg.encode(COINS)),
    ],
    ids=range(4),
)
def test_a_cut_or_foreign_stream_is_refused(decode, payload):
    for end in (5, len(payload) // 2, len(payload) - 9):
        with pytest.raises(ValueError, match="cut off"):
            decode(payload[:end])
    with pytest.raises(ValueError, match="not"):
        decode(b"%PDF-1.7 and so on")


@pytest.mark.parametrize("quality", [0, 101, 7.5, "75", None, True])
def test_a_bad_quality_is_refused(quality):
    with pytest.raises(ValueError, match="from 1 to 100"):
        jpeg.encode(COINS, quality)
