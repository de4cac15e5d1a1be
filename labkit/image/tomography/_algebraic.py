"""The algebraic reconstruction technique: one equation for each ray, met in turn."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import Floats, as_count, as_floats, as_samples
from labkit.image.tomography._rays import as_sinogram, circle

_GOLDEN = (5**0.5 - 1) / 2


def kaczmarz_steps(weights: ArrayLike, sums: ArrayLike, sweeps: int = 1) -> Iterator[Floats]:
    """Yield the estimate of f in W f = p after each ray's correction, starting from zeros.

    It goes through all rays ``sweeps`` times.

    >>> [f.tolist() for f in kaczmarz_steps([[1, 1], [1, 0]], [4, 3])]
    [[2.0, 2.0], [3.0, 2.0]]
    """
    W, p = _system(weights, sums)
    f = np.zeros(W.shape[1])
    for _ in range(as_count(sweeps, "sweeps")):
        for w, measured in zip(W, p, strict=True):
            f = f - w * (w @ f - measured) / (w @ w or 1)
            yield f


def art_steps(
    sinogram: ArrayLike,
    degrees: ArrayLike,
    sweeps: int = 5,
    relaxation: float = 0.5,
    positive: bool = False,
) -> Iterator[Floats]:
    """Yield the picture after each sweep through all rays, with the weights of ``radon``.

    Each correction is scaled by ``relaxation``. With ``positive``, no pixel may fall below zero.
    There are so many ``sweeps``.
    """
    p, theta = as_sinogram(sinogram, degrees)
    if not 0 < relaxation < 2:
        raise UserError(f"relaxation must lie between 0 and 2, not {relaxation!r}.")
    f = np.zeros((len(p), len(p)))
    inside = circle(len(p))
    # Neighboring views say nearly the same, so they are taken in a scattered order.
    order = np.argsort(np.arange(len(theta)) * _GOLDEN % 1, kind="stable")
    for _ in range(as_count(sweeps, "sweeps")):
        for a in order:
            along, across = np.cos(theta[a]), -np.sin(theta[a])
            view = (f, along, across) if abs(along) >= abs(across) else (f.T, across, along)
            _correct(*view, inside, p[:, a].copy(), float(relaxation))
            if positive:
                np.maximum(f, 0, out=f)
        yield f.copy()


def _system(weights: ArrayLike, sums: ArrayLike) -> tuple[Floats, Floats]:
    W = as_floats(weights, "weights")
    p = as_samples(sums, "sums")
    if W.ndim != 2 or len(W) != len(p):
        raise UserError(f"weights has shape {W.shape}, but needs a row for each of {len(p)} sums.")
    return W, p


@compiled
def _correct(
    f: Floats, along: float, across: float, inside: NDArray[np.bool_], p: Floats, relaxation: float
) -> None:
    """Take Kaczmarz's step for each ray of one view."""
    size, c = len(f), len(f) // 2
    pixels = np.empty((2 * size, 2), np.intp)
    w = np.empty(2 * size)
    for t in range(size):
        count, error, norm = 0, -p[t], 0.0
        for i in range(size):
            x = c + (t - c - across * (i - c)) / along
            for j in range(max(int(np.floor(x)), 0), min(int(np.floor(x)) + 2, size)):
                if inside[i, j]:
                    pixels[count, 0], pixels[count, 1] = i, j
                    w[count] = (1 - abs(x - j)) / abs(along)
                    error += w[count] * f[i, j]
                    norm += w[count] ** 2
                    count += 1
        for k in range(count):
            # A ray that barely grazes one pixel would blow its own noise up.
            f[pixels[k, 0], pixels[k, 1]] -= relaxation * w[k] * error / max(norm, 1)
