"""Seeded inputs from a short description, drawn in a way that lets them shrink.

A description is a function that takes dice and returns a tuple of arguments. The dice write every
roll on a tape. Played back from a shorter or plainer tape, the same description gives a smaller
input that is still a valid one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from labkit.arrays import Floats, Integers, Pixels

T = TypeVar("T")
Shape = int | tuple[int, ...]

LARGE = np.inf
"""The ``size`` of dice that make an input as large as a real one."""

# How the entries of an array are spread. A small array gets one of these by chance.
_SPREADS = ("even", "even", "even", "three values", "extremes", "narrow band", "zeros", "one value")


@dataclass(frozen=True)
class Roll:
    """One entry of a tape."""

    values: Integers
    """What was rolled. A single number is an array of no dimension."""
    plainest: int
    """The value that shrinking moves toward: 0, or the allowed value nearest to it."""
    is_side: bool = False
    """Whether this is the length of an array."""


class Dice:
    """The source of every random number in a problem's ``draws``. The check makes them.

    They roll from a ``seed``, with sides that grow as ``size`` goes from 0 to 1, or else they play
    a ``tape`` back. ``is_large`` says whether they are making the input of realistic size.
    """

    def __init__(self, seed: Any = 0, size: float = 1, tape: Sequence[Roll] | None = None) -> None:
        self._size = size
        self._played = tape
        self._rng: Any = np.random.default_rng(seed) if tape is None else None
        self.tape: list[Roll] = []
        self.is_large = size == LARGE

    def side(self, low: int, high: int, large: int | None = None) -> int:
        """Return a length from low to high, or ``large`` for the input of realistic size."""
        if self.is_large:
            length = large or high
            return int(self._roll((), low, length, lambda: length, is_side=True))

        top = min(high, low + 1 + round(self._size * (high - low)))

        def longer_of_two() -> Any:
            return max(self._rng.integers(low, top + 1, 2))

        return int(self._roll((), low, max(high, large or 0), longer_of_two, is_side=True))

    def whole(self, low: int, high: int) -> int:
        """Return a whole number from low to high, and one of those two more often than others."""

        def fresh() -> Any:
            if self._rng.random() < 0.15:
                return self._rng.choice([low, high])
            return self._rng.integers(low, high + 1)

        return int(self._roll((), low, high, fresh))

    def pick(self, *options: T) -> T:
        """Return one of the options. The first is the plainest."""
        index = self._roll((), 0, len(options) - 1, lambda: self._rng.integers(len(options)))
        return options[index]

    def wholes(self, shape: Shape, low: int, high: int, even: bool = False) -> Integers:
        """Return whole numbers, often with ties, extremes or in a narrow band, unless ``even``."""
        return self._roll(shape, low, high, lambda: self._fresh_wholes(shape, low, high, even))

    def picture(
        self, most: int = 9, large: tuple[int, int] = (48, 64), even: bool = False
    ) -> Pixels:
        """Return a gray picture with sides up to ``most``, or of the realistic shape ``large``."""
        shape = self.side(1, most, large[0]), self.side(1, most, large[1])
        return self.wholes(shape, 0, 255, even).astype(np.uint8)

    def colors(self, count: int) -> Pixels:
        """Return ``count`` rows of red, green and blue."""
        return self.wholes((count, 3), 0, 255, even=self.pick(False, True)).astype(np.uint8)

    def pmf(self, length: int, even: bool = False) -> Floats:
        """Return probabilities, often with zeros among them."""
        counts = self.wholes(length, 0, 9, even)
        if not counts.any():
            counts[-1] = 1
        return counts / counts.sum()

    def signal(self, length: Shape) -> Floats:
        """Return real samples that are ordinary, faint or loud."""
        scale = self.pick(1, 1, 100, 100_000, 0.01)
        return self.wholes(length, -100, 100, even=self.is_large) / scale

    def _fresh_wholes(self, shape: Shape, low: int, high: int, even: bool) -> Any:
        rng = self._rng
        values = rng.integers(low, high + 1, shape)
        few = rng.integers(low, high + 1, 3)
        if even:
            return values
        spread = "one value" if self.is_large else _SPREADS[rng.integers(len(_SPREADS))]
        match spread:
            case "three values":
                return rng.choice(few, shape)
            case "extremes":
                return rng.choice([low, high, high - 1, few[0]], shape)
            case "narrow band":
                return few[0] + rng.integers(-6, 7, shape)
            case "zeros":
                return np.where(rng.random(shape) < 0.4, np.clip(0, low, high), values)
            case "one value":  # as under a clear sky, one value has most of the entries
                return np.where(rng.random(shape) < 0.88, few[0], values)
        return values

    def _roll(
        self, shape: Shape, low: int, high: int, fresh: Callable[[], Any], is_side: bool = False
    ) -> Any:
        """Return fresh values or those from the tape, and record them."""
        plainest = min(max(0, low), high)
        values = np.full(shape, plainest)
        if self._played is None:
            values[...] = fresh()
        elif len(self.tape) < len(self._played):
            # The array may have shrunk since it was recorded. It keeps the entries that still fit.
            recorded = self._played[len(self.tape)].values
            if recorded.ndim == values.ndim:
                shared = tuple(map(slice, map(min, recorded.shape, values.shape)))
                values[shared] = recorded[shared]
        values = np.asarray(np.minimum(np.maximum(values, low), high))
        self.tape.append(Roll(values, plainest, is_side))
        return values.copy()
