"""What a problem is made of. docs/authoring.md shows how to add one."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit._support._errors import UserError
from labkit.homework._dice import Dice

Case = tuple[Any, ...]


class Mistake:
    """A known way to be wrong. ``what`` names it, and ``hint`` says what to do instead.

    Each of ``wrong`` is an implementation that has this mistake. If it raises on an input, that
    input says nothing about the mistake. For a problem worked by hand, each is a wrong answer.
    """

    def __init__(self, what: str, hint: str, *wrong: Any) -> None:
        self.what = what
        self.hint = hint
        self.wrong = wrong


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """What every kind of problem has."""

    name: str
    """The name within its set. It has no dot."""
    points: int
    see: str = ""
    """Where the topic is taught, as in 'lecture 05, "Flip and slide"'."""
    hint: str = ""
    """How to begin. It is folded under the task, and repeated for an answer that is missing."""
    mistakes: Sequence[Mistake] = ()
    tolerance: float = 1e-5
    """The error allowed, as a share of the right result's largest entry. float32 passes."""

    def __post_init__(self) -> None:
        if not self.name or "." in self.name:
            raise UserError(f'"{self.name}" cannot name a problem. Leave out the set and the dot.')

    @property
    def _seed(self) -> int:
        return zlib.crc32(self.name.encode())


@dataclass(frozen=True, kw_only=True, eq=False)
class ByHand(Problem):
    """A problem whose answer is a number or an array. A failure never shows the right one.

    ``see`` names the lecture, ``hint`` says how to begin, and ``mistakes`` are wrong answers that
    get a message of their own. ``tolerance`` is a share of the right answer's largest entry.
    """

    answer: Callable[[], ArrayLike]
    """A function that returns the right answer."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Function(Problem):
    """A problem whose answer is a function. It needs ``cases``, or ``draws``, or both.

    ``see``, ``hint``, ``mistakes`` and ``tolerance`` are as for ``ByHand``. The manual's page on
    authoring explains ``fair``, ``rounded``, ``judge``, ``view``, ``library`` and
    ``may_use_scipy``.
    """

    reference: Callable[..., Any]
    """A right answer. Messages call the student's parameters by the names of its own."""
    cases: Sequence[Case] = ()
    """Fixed tuples of arguments, for what chance would miss."""
    draws: Sequence[Callable[[Dice], Case]] = ()
    """Functions that each make a tuple of arguments from dice."""
    fair: Callable[..., Any] | None = None
    """Says whether all right answers agree on some arguments. Other drawn ones are dropped."""
    rounded: bool = False
    """Whether the reference and the mistakes leave the last rounding to the check."""
    judge: Callable[..., str | None] | None = None
    """Where several results are right, ``judge(result, *arguments)`` says what is wrong with one.

    If there is a ``fair`` too, only the reference's result is right on a fair input.
    """
    view: Callable[[Any], Any] | None = None
    """Turns a result into the numbers that are compared."""
    library: Sequence[Callable[..., Any]] = ()
    """The functions of labkit that would do the student's work. An answer may not call them."""
    may_use_scipy: bool = False
    """Whether an answer that leaves the work to another library passes with no remark."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.cases or self.draws):
            raise UserError(f'"{self.name}" needs inputs. Give it cases, or draws, or both.')
        if not all(isinstance(case, tuple) for case in self.cases):
            raise UserError(f'Each case of "{self.name}" must be a tuple of arguments, as in (x,).')


@dataclass(frozen=True, kw_only=True, eq=False)
class Application(Problem):
    """A problem whose answer is a method of the student's own design, which has to beat a baseline.

    The score is a mean over ``rounds`` inputs. ``run`` turns an answer into the method, where it
    is not one function. ``see``, ``hint`` and ``library`` are as for ``Function``; ``mistakes``
    and ``tolerance`` are not used.
    """

    make: Callable[[np.random.Generator], tuple[Case, Any]]
    """Returns the arguments for the method, and the truth behind them."""
    score: Callable[[Any, Any], float]
    """Scores a result against the truth. It raises a ValueError for one that it cannot take."""
    unit: str
    """How a message shows a score, as in "{:.1f} dB"."""
    baseline: Callable[..., Any]
    """The method to beat."""
    goal: Callable[[float], float]
    """Turns the baseline's mean score into the one that passes."""
    rounds: int = 6
    run: Callable[[Any], Callable[..., Any]] = lambda answer: answer
    library: Sequence[Callable[..., Any]] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.goal):
            raise UserError(
                f'The goal of "{self.name}" must be a function of the baseline\'s score.'
            )
        if "{" not in self.unit:
            raise UserError(
                f'The unit of "{self.name}" needs a place for the score: "{{:.1f}} dB".'
            )

    def _input(self, seed: int, is_hidden: bool) -> tuple[Case, Any]:
        """Return arguments and their truth. The check's inputs are hidden, and examples are not."""
        return self.make(np.random.default_rng([self._seed, is_hidden, seed]))

    def _example(self, seed: int) -> Example:
        given, truth = self._input(seed, is_hidden=False)
        # The baseline gets arguments of its own, since it may use them up.
        spare, _ = self._input(seed, is_hidden=False)
        return Example(given, truth, self.baseline(*spare), self)


@dataclass(frozen=True)
class Example:
    """One input of an application, to experiment on.

    ``given`` holds the arguments for your function, and ``truth`` what it should find.
    ``baseline`` is what the method that you have to beat makes of them.
    """

    given: Case
    truth: Any
    baseline: Any
    _problem: Application = field(repr=False)

    def score(self, result: Any) -> float:
        """Return the score of a result for this input, as the check would measure it."""
        return float(self._problem.score(result, self.truth))
