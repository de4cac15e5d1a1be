"""Slips in sets 13 to 15 that whole or small inputs hide, or that are easily misnamed."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pytest

from labkit.homework import check
from tests.homework.solutions import defined, message, model

WARPING = """import numpy as np
def warping_cost(a, b):
    D = np.full((len(a) + 1, len(b) + 1), BORDER)
    D[0, 0] = 0
    for i, j in np.ndindex(len(a), len(b)):
        D[i + 1, j + 1] = np.linalg.norm(a[i] - b[j]) + min(D[i, j], D[i + 1, j], D[i, j + 1])
    return D[-1, -1]
"""
LAB = """import numpy as np
M = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
def lab(colors):
    v = colors / 255
    t = np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4) @ M.T / M.sum(axis=0)
    X, Y, Z = np.where(t > (6 / 29) ** 3, np.cbrt(t), 841 / 108 * t + 4 / 29).T
    return np.c_[116 * Y - 16, 500 * (X - Y), 200 * (Y - Z)]
"""


@pytest.mark.parametrize(
    ("name", "position"),
    [
        ("hw13.warp", 0),
        ("hw13.suppress", 0),
        ("hw13.suppress", 1),
        ("hw14.white_balance", 1),
        ("hw14.haar", 0),
    ],
)
def test_an_argument_must_keep_its_fractions(name: str, position: int) -> None:
    right = model(name)

    def through(kind: type) -> Callable[..., Any]:
        return lambda *given: right(
            *(x.astype(kind).astype(float) if n == position else x for n, x in enumerate(given))
        )

    assert "not yet" in message(name, through(int))
    check(name, through(np.float32))


def test_haar_must_leave_a_picture_of_floats_alone() -> None:
    right = model("hw14.haar")

    def haar(image: Any, levels: int) -> Any:
        c = np.asarray(image, float)
        c[:] = right(c, levels)
        return c

    assert "changes its input `image`" in message("hw14.haar", haar)


def test_a_stand_in_for_infinity_must_exceed_a_real_cost() -> None:
    small, large = (defined(WARPING.replace("BORDER", n))["warping_cost"] for n in ("999.", "1e6"))
    assert "not yet" in message("hw15.warping_cost", small)
    check("hw15.warping_cost", large)


def test_a_step_that_is_done_wrongly_is_not_called_missing() -> None:
    def cepstrum(x: Any, N: int) -> Any:
        return np.fft.ifft(np.log(abs(np.fft.fft(x, N) + 0.001))).real

    assert "in the wrong place" in message("hw15.cepstrum", cepstrum)
    assert "the matrix's columns" in message("hw14.lab", defined(LAB)["lab"])


@pytest.mark.parametrize(("step", "way"), [(1, "high"), (-1, "low")])
def test_a_count_that_is_off_by_one_is_named(step: int, way: str) -> None:
    right = model("hw13.count")
    assert f"1 too {way}" in message("hw13.count", lambda tray: right(tray) + step)


def test_a_mask_is_spoken_of_as_true_and_false() -> None:
    right = model("hw13.erode")

    def erode(mask: Any, element: Any) -> Any:
        return right(mask, element) & (np.indices(mask.shape).sum(axis=0) % 3 > 0)

    assert "False where they should be True" in message("hw13.erode", erode)
