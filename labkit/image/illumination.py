"""Evening out the light in a picture. Taught in lecture 08.

A picture is reflectance times illumination, so their logarithms add. A smooth surface is fitted
to the logarithm by least squares, and taken for the illumination. Black pixels are left out of
the fit: they are black in any light, and have no logarithm.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.arrays import BLOCK, Floats, Integers, Pixels, as_choice, as_count, as_gray, to_uint8

__all__ = ["MODELS", "compensate", "estimate"]

_POWERS = {  # of the row and of the column, for each term
    "linear": [(0, 0), (1, 0), (0, 1)],
    "bilinear": [(0, 0), (1, 0), (0, 1), (1, 1)],
    "quadratic": [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2)],
}
MODELS = tuple(_POWERS)
"""The names of the surfaces."""


_MOST_STOPS = 8  # far from any lit pixel a fit means nothing, and must not overflow


def estimate(
    image: ArrayLike, model: str = "bilinear", samples: int | None = None, seed: int = 0
) -> Floats:
    """Return the light at each pixel, relative to its geometric mean over the pixels fitted.

    The fit uses all pixels, or so many ``samples`` drawn at random. ``seed`` chooses them.
    ``model`` is one of ``MODELS``.

    >>> estimate([[25, 50, 100]], "linear").round(6)
    array([[0.5, 1. , 2. ]])
    """
    A = as_gray(image)
    powers = as_choice(model, _POWERS, "model")
    x, y = (np.linspace(-1, 1, n) * (n > 1) for n in A.shape)  # scaled, so that all terms compare
    R = np.zeros((0, len(powers) + 1))
    for rows, columns in _places(A, len(powers), samples, seed):
        terms = [x[rows] ** a * y[columns] ** b for a, b in powers]
        block = np.column_stack([*terms, np.log(A[rows, columns], dtype=np.float64)])
        R = np.asarray(np.linalg.qr(np.vstack([R, block]), "r"))  # few rows, the same solution
    if not len(R):
        return np.ones(A.shape)
    # The first row holds the means. The others are what is left when those are taken away.
    w = np.linalg.lstsq(R[1:, 1:-1], R[1:, -1], rcond=1e-10)[0] if len(R) > 1 else 0 * R[0, 1:-1]
    w = np.where(np.abs(R[1:, 1:-1]).max(initial=0) > 1e-9, [-(R[0, 1:-1] @ w) / R[0, 0], *w], 0)
    down, across = np.array(powers).T
    log_light = (w * x[:, None] ** down) @ y ** across[:, None]
    limit = _MOST_STOPS * np.log(2)
    return np.exp(log_light.clip(-limit, limit, out=log_light), out=log_light)


def compensate(
    image: ArrayLike, model: str = "bilinear", samples: int | None = None, seed: int = 0
) -> Pixels:
    """Return the picture divided by the ``estimate`` of its light.

    ``model`` is one of ``MODELS``. The fit uses all pixels, or so many ``samples``, drawn with
    ``seed``.

    >>> compensate([[25, 50, 100], [25, 0, 100]])
    array([[50, 50, 50],
           [50,  0, 50]], dtype=uint8)
    """
    light = estimate(image, model, samples, seed)
    return to_uint8(np.divide(as_gray(image), light, out=light))


def _places(
    A: Pixels, unknowns: int, samples: int | None, seed: int
) -> Iterator[tuple[Integers, Integers]]:
    """Yield the rows and columns of the pixels to fit, a block at a time."""
    lit = np.flatnonzero(A)
    if samples is not None:
        if as_count(samples, "samples", least=0) < unknowns:
            raise UserError(
                f"This model has {unknowns} unknowns, so its fit needs at least {unknowns} "
                f"samples, not {samples}."
            )
        lit = np.random.default_rng(seed).choice(lit, min(int(samples), len(lit)), replace=False)
    for start in range(0, len(lit), BLOCK):
        yield np.divmod(lit[start : start + BLOCK], A.shape[1])
