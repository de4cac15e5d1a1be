"""Predictive coding of gray pictures, lossless or as DPCM. Taught in lecture 18.

Every predictor starts from 128, and uses the left neighbor along the top row, and the upper one
down the left side. Predictions are whole gray levels, so coder and decoder agree exactly.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import Floats, Integers, Pixels, as_choice, as_count, as_gray, round_half_away
from labkit.coding import entropy
from labkit.coding.quantize import Quantizer

__all__ = ["PREDICTORS", "decode", "encode", "least_squares", "mid_tread", "residual"]

_KINDS = {"previous": 0, "least squares": 1, "Graham": 2}
PREDICTORS = tuple(_KINDS)
"""The names of the predictors."""

_GRAHAM = _KINDS["Graham"]
_UNIT = 256  # the weights are sent as multiples of 1 / _UNIT
_ERRORS = np.arange(-255, 256)
_TAG = 18  # the first number of a stream


def least_squares(image: ArrayLike) -> Floats:
    """Return the best weights for the neighbors to the left, above, above left and above right.

    >>> least_squares([[1, 5, 2, 8, 3, 9]] * 3).round(6) + 0
    array([0., 1., 0., 0.])
    """
    A = as_gray(image)
    terms = [A[1:, 1:-1], A[1:, :-2], A[:-1, 1:-1], A[:-1, :-2], A[:-1, 2:]]
    r = np.array([[np.einsum("mn,mn", a, b, dtype=np.int64) for a in terms] for b in terms])
    return np.linalg.lstsq(r[1:, 1:], r[1:, 0], rcond=1e-12)[0].astype(np.float64)


def mid_tread(step: int) -> Quantizer:
    """Return the uniform quantizer for prediction errors that has a level at zero.

    With an even step, some whole errors lie on a threshold. They go up, as in every quantizer, and
    the picture comes back half a level brighter.

    >>> mid_tread(5)([-3, -2, 2, 3])
    array([-5.,  0.,  0.,  5.])
    """
    reach = 255 // as_count(step, "step") + 1
    return Quantizer(
        step * (np.arange(-reach, reach + 2) - 0.5), step * np.arange(-reach, reach + 1)
    )


def residual(image: ArrayLike, predictor: str = "least squares") -> Integers:
    """Return each pixel minus its prediction.

    ``predictor`` is one of ``PREDICTORS``.

    >>> residual([[130, 131, 129]], "previous")
    array([[ 2,  1, -2]])
    """
    A = as_gray(image)
    return _run(A.astype(np.intp), *_recipe(A, predictor), _ERRORS)[0]


def encode(
    image: ArrayLike,
    predictor: str = "least squares",
    quantizer: Quantizer | None = None,
    closed_loop: bool = True,
) -> bytes:
    """Return the Huffman-coded prediction errors, with all that the decoder needs.

    With no ``quantizer`` nothing is lost. Its levels are rounded to whole numbers. In a closed loop
    the coder predicts from the decoded pixels, as the decoder will. An open one drifts.
    ``closed_loop`` chooses between them, and ``predictor`` is one of ``PREDICTORS``.
    """
    A = as_gray(image)
    if quantizer is not None and not isinstance(quantizer, Quantizer):
        raise UserError(f"quantizer must be a Quantizer, such as mid_tread(8), not {quantizer!r}.")
    table = _ERRORS if quantizer is None else round_half_away(quantizer(_ERRORS)).astype(np.intp)
    kind, weights = _recipe(A, predictor)
    sent = _run(A.astype(np.intp), kind, weights, table if closed_loop else _ERRORS)[0]
    return entropy.compress(
        [_TAG, *A.shape, kind, *weights], sent if closed_loop else table[sent + 255]
    )


def decode(payload: bytes) -> Pixels:
    """Return the picture in a stream from ``encode``.

    >>> decode(encode([[0, 255], [9, 7]], "Graham")).tolist()
    [[0, 255], [9, 7]]
    """
    parts = entropy.decompress(payload)
    head = parts[0] if len(parts) == 2 and len(parts[0]) == 8 else np.zeros(8, np.intp)
    if head[0] != _TAG or head[1:3].min() < 1 or head[1] * head[2] != len(parts[1]):
        raise UserError("This stream was not made by predictive.encode.")
    return _run(parts[1].reshape(head[1:3]), int(head[3]), head[4:].copy(), _ERRORS[:0])[1]


def _recipe(A: Pixels, predictor: str) -> tuple[int, Integers]:
    kind = as_choice(predictor, _KINDS, "predictor")
    weights = least_squares(A).clip(-8, 8) if predictor == "least squares" else np.eye(4)[0]
    # Rounding the running sum keeps the total, and so the prediction of a flat area.
    return kind, np.diff(round_half_away(_UNIT * np.cumsum(weights)), prepend=0).astype(np.intp)


@compiled
def _run(
    given: NDArray[Any], kind: int, weights: Integers, table: Integers
) -> tuple[Integers, Pixels]:
    """Return the errors sent and the decoded picture. With no table, ``given`` holds the errors."""
    sent = np.empty_like(given)
    decoded = np.empty(given.shape, np.uint8)
    for m, n in np.ndindex(given.shape):
        guess = _predicted(decoded, m, n, kind, weights)
        sent[m, n] = table[given[m, n] - guess + 255] if len(table) else given[m, n]
        decoded[m, n] = min(max(guess + sent[m, n], 0), 255)
    return sent, decoded


@compiled
def _predicted(x: Pixels, m: int, n: int, kind: int, weights: Integers) -> int:
    if m == 0 or n == 0:
        return np.intp(x[m, n - 1]) if n else np.intp(x[m - 1, n]) if m else 128  # type: ignore[return-value]
    left = np.intp(x[m, n - 1])
    above = np.intp(x[m - 1, n])
    corner = np.intp(x[m - 1, n - 1])
    if kind == _GRAHAM:
        return int(left if abs(left - corner) >= abs(above - corner) else above)
    ahead = x[m - 1, min(n + 1, x.shape[1] - 1)]
    total = weights[0] * left + weights[1] * above + weights[2] * corner + weights[3] * ahead
    return min(max((total + _UNIT // 2) // _UNIT, 0), 255)
