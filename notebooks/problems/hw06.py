"""Homework 06: Fourier transforms, optics, sampling and scanning."""

from typing import Any

import numpy as np

from labkit.arrays import Floats
from labkit.homework import Application, ByHand, Dice, Function, Mistake, scores
from labkit.homework.inputs import Case, speckle
from labkit.image import filters, sampling, scanning

_LATTICE = np.array([[2, 1], [0, 4]])


def _pair(u: Floats, v: Floats, a: float, b: float, u_0: float) -> Floats:
    return a * b / 2 * (np.sinc(a * (u - u_0)) + np.sinc(a * (u + u_0))) * np.sinc(b * v)


def _overlap(pupil: Any) -> Floats:
    return filters.convolve(pupil, np.flip(pupil))


def _frequencies(count: int) -> tuple[Floats, ...]:
    return tuple(speckle(2, count).astype(np.float64) / 64 - 2)


def _patch(d: Dice) -> Case:
    count = d.side(1, 6, large=512)
    u, v = (d.wholes(count, -20, 20) / 10 for _ in range(2))
    return u, v, d.whole(1, 12) / 4, d.whole(1, 12) / 4, d.whole(0, 15) / 10


def _scan(d: Dice) -> Case:
    M, N = d.side(1, 9, large=15), d.side(1, 9, large=16)
    return M, N, d.whole(1, 9), d.whole(1, 9)


def _fence(rng: np.random.Generator) -> tuple[Case, float]:
    frequency = rng.uniform(0.1, 4)
    uses: list[float] = []

    def sample(interval: float) -> Floats:
        if len(uses) == 3:
            raise RuntimeError("You may sample only three times. Ask example for a new fence.")
        if not 1 <= interval <= 2:
            raise ValueError(f"The interval must be from 1 to 2, not {interval}.")
        uses.append(interval)
        phase = 2 * np.pi * (frequency * interval * np.arange(64) + rng.random())
        return np.cos(phase) + rng.normal(0, 0.5, 64)

    return (sample,), frequency


PROBLEMS = [
    Function(
        name="patch_spectrum",
        points=3,
        see='lecture 09, "The rules"',
        hint="Scale the pair rect and sinc, and write the cosine as two complex gratings.",
        reference=_pair,
        draws=[_patch],
        cases=[
            (np.array([0.0, 1]), np.array([0.0, 0]), 2, 3, 1),
            (*_frequencies(4), 0.5, 1.5, 0.75),
            (*_frequencies(7), 3, 0.25, 0.4),
        ],
        mistakes=[
            Mistake(
                "Your spectrum lacks the factor a b.",
                "stretching a signal raises its spectrum by the same factor.",
                lambda u, v, a, b, u_0: _pair(u, v, a, b, u_0) / (a * b),
            ),
            Mistake(
                "Your spectrum is twice too large.",
                "a cosine is half of each of two complex gratings.",
                lambda u, v, a, b, u_0: 2 * _pair(u, v, a, b, u_0),
            ),
            Mistake(
                "Your spectrum widens when the patch does.",
                "rect(x / a) goes with sinc(a u), not with sinc(u / a).",
                lambda u, v, a, b, u_0: _pair(u, v, 1 / a, 1 / b, u_0) * (a * b) ** 2,
            ),
            Mistake(
                "Your sinc has pi in it twice.",
                "np.sinc(x) already is sin(pi x) / (pi x).",
                lambda u, v, a, b, u_0: _pair(u, v, np.pi * a, np.pi * b, u_0) / np.pi**2,
            ),
        ],
    ),
    Function(
        name="mtf",
        points=3,
        see='lecture 10, "The transfer function"',
        hint="Correlate the pupil with itself at every shift, and divide by the middle value.",
        reference=lambda pupil: _overlap(pupil) / np.sum(pupil**2),
        draws=[lambda d: (d.wholes((d.side(1, 5, 15), d.side(1, 5, 17)), 0, 4) / 4,)],
        fair=np.any,
        may_use_scipy=True,
        cases=[
            (np.array([[1.0, 1, 0, 1]]),),
            (np.array([[1.0, 0.5], [0, 1], [1, 1]]),),
            (speckle(4, 5) / 255,),
        ],
        mistakes=[
            Mistake(
                "That is the convolution of the pupil with itself, not its autocorrelation.",
                "the shifted copy is not flipped.",
                lambda P: filters.convolve(P, P) / np.sum(P**2),
                lambda P: filters.convolve(P, P) / filters.convolve(P, P).max(),
            ),
            Mistake("Your MTF is not scaled.", "it is 1 at zero shift.", _overlap),
            Mistake(
                "You divide by the pupil's sum, not by its overlap with itself.",
                "the two differ as soon as the pupil has grays.",
                lambda P: _overlap(P) / P.sum(),
            ),
        ],
    ),
    Function(
        name="alias",
        points=2,
        see='lecture 11, "Copies of the spectrum"',
        hint="Subtract the multiple of 1 / interval that is nearest, and drop the sign.",
        reference=lambda frequency, interval: np.abs(sampling.alias(frequency, interval)),
        library=[sampling.alias],
        draws=[lambda d: (d.whole(0, 400) / d.pick(100, 10), d.whole(1, 20) / d.pick(1, 4))],
        cases=[(0.1, 2), (0.4, 2), (0.22, 4), (0.55, 4), (7.3, 0.5), (0.47, 5)],
        mistakes=[
            Mistake(
                "You shift the frequency down, but do not fold it.",
                "above half of the sampling frequency, the next copy is nearer to zero.",
                lambda u, X: u % (1 / X),
            ),
            Mistake(
                "You fold only once.",
                "a high frequency may be several sampling frequencies away.",
                lambda u, X: min(u, abs(u - 1 / X)),
            ),
            Mistake(
                "You take the interval for the sampling frequency.",
                "the copies are 1 / interval apart.",
                lambda u, X: np.abs(sampling.alias(u, 1 / X)),
            ),
            Mistake("Your alias still has its sign.", "give its absolute value.", sampling.alias),
        ],
    ),
    ByHand(
        name="reciprocal-by-hand",
        points=2,
        see='lecture 11, "Other lattices"',
        hint="Test it: a column of U times the same column of X is 1, and times the other one 0.",
        answer=lambda: sampling.reciprocal(_LATTICE),
        mistakes=[
            Mistake(
                "That is the inverse of X, without the transpose.",
                "U transposed, times X, is the identity.",
                np.linalg.inv(_LATTICE),
            )
        ],
    ),
    Function(
        name="congruential",
        points=3,
        see='lecture 12, "Scan patterns"',
        hint="For each step k, work out its row and its column, and write k there.",
        reference=lambda M, N, down, across: scanning.congruential(M, N, down, across),
        library=[scanning.congruential],
        draws=[_scan],
        fair=lambda M, N, down, across: np.gcd([M, M, N], [N, down, across]).max() == 1,
        cases=[(2, 3, 1, 1), (3, 4, 2, 1), (5, 3, 2, 1), (7, 8, 3, 5)],
        mistakes=[
            Mistake(
                "Your two steps are swapped.",
                "down moves the row, modulo M.",
                lambda M, N, down, across: scanning.congruential(M, N, across, down),
            ),
            Mistake(
                "Your steps count from 1.",
                "the top left pixel is visited at step 0.",
                lambda M, N, down, across: scanning.congruential(M, N, down, across) + 1,
            ),
        ],
    ),
    Application(
        name="true_frequency",
        points=5,
        see='lecture 11, "Copies of the spectrum"',
        hint="Each interval leaves several candidates. Choose intervals that have only one in "
        "common.",
        make=_fence,
        score=lambda result, truth: 100.0 * (abs(float(scores.taken(result, ())) - truth) < 0.02),
        unit="{:.0f}% right",
        baseline=lambda sample: np.abs(np.fft.rfft(sample(1), 1024)).argmax() / 1024,
        goal=lambda baseline: baseline + 0.9 * (100 - baseline),
        rounds=40,
    ),
]
