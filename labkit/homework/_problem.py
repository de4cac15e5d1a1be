"""What a problem is made of. docs/authoring.md shows how to add one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit.arrays import Pixels


class Mistake:
    """A known way to be wrong, as one or more wrong implementations.

    For a problem that is worked by hand, each is simply a wrong answer.
    """

    def __init__(self, what: str, hint: str, *wrong: Any) -> None:
        self.what, self.hint, self.wrong = what, hint, wrong


@dataclass(frozen=True, kw_only=True)
class Problem:
    name: str
    points: int
    see: str  # the lecture and its section
    hint: str  # for a failure that is no known mistake
    mistakes: Sequence[Mistake] = ()
    tolerance: float = 1e-5  # of the expected result's largest entry, so that float32 passes


@dataclass(frozen=True, kw_only=True)
class ByHand(Problem):
    """The answer is a number or an array. A failure says where it is wrong, and no more."""

    answer: Callable[[], ArrayLike]


@dataclass(frozen=True, kw_only=True)
class Function(Problem):
    """The answer is a function, and the names of the reference's parameters are shown for its own.

    ``cases`` are tuples of arguments, the smallest first. A mistake that raises on a case says
    nothing about that case. With ``rounded``, the reference and the
    mistakes leave the last rounding to the check, which then knows the wrong ways to round.

    Where several results are right, ``judge(result, *arguments)`` returns what is wrong with one,
    or None. ``view`` turns a result into the numbers that are compared. ``library`` lists the
    functions of labkit that would do the student's work for them.
    """

    reference: Callable[..., Any]
    cases: Sequence[tuple[Any, ...]]
    rounded: bool = False
    judge: Callable[..., str | None] | None = None
    view: Callable[[Any], Any] | None = None
    library: Sequence[Callable[..., Any]] = ()


@dataclass(frozen=True)
class Finding:
    """Why an answer fails."""

    what: str
    hint: str = ""
    evidence: Sequence[str] = ()
    attempted: bool = True


def picture(rows: ArrayLike) -> Pixels:
    """Return a small picture for a case."""
    return np.array(rows, np.uint8)


def speckle(*shape: int, low: int = 0, high: int = 256) -> Pixels:
    """Return a picture with no symmetry, the same on every call."""
    return np.random.default_rng(shape).integers(low, high, shape).astype(np.uint8)
