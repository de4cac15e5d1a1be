"""Examining a method of the student's own design, by its score on inputs new to them."""

import functools
import inspect
import operator
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from labkit.homework import _borrowing, _explaining, _functions
from labkit.homework._calls import Limit, call
from labkit.homework._problem import Application, Case, Finding
from labkit.homework._program import Program

_LIMIT = Limit(np.inf, 20, 10**9)  # for each input
_TURNS: dict[str, Callable[[Any], Any]] = {
    "in reverse order along each axis": np.flip,
    "transposed": np.transpose,
    "inverted: black and white are swapped": lambda x: 255 - np.asarray(x),
    "1 too high": lambda n: operator.index(n) - 1,  # only for a count or an index
    "1 too low": lambda n: operator.index(n) + 1,
}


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


def example(problem: Application, seed: int) -> Example:
    given, truth = _made(problem, False, seed)
    return Example(given, truth, problem.baseline(*_made(problem, False, seed)[0]), problem)


def examine(problem: Application, answer: Any) -> tuple[Finding | None, str]:
    """Return what keeps a method from passing, or None, and a sentence with its score."""
    method = problem.run(answer)
    if finding := _functions.unusable(method, list(inspect.signature(problem.baseline).parameters)):
        return finding, ""
    scores, results = [], []
    for n in range(problem.rounds):
        given, truth = _made(problem, True, n)
        outcome = call(method, given, _LIMIT)
        if isinstance(outcome.error, NotImplementedError) and not n:
            return _functions.UNWRITTEN, ""
        if outcome.error:
            cause, looks = _explaining.raised(outcome)
            lines = _explaining.quoted(Program(method), [], looks)
            return Finding(cause.what, "", lines + _explaining.printed(outcome), is_exact=True), ""
        try:
            scores.append(problem.score(outcome.result, truth))
        except ValueError as error:
            return Finding(str(error), is_exact=True), ""
        results.append((outcome.result, truth))
    if finding := _borrowing.from_labkit(
        method, _made(problem, True, 0)[0], problem.library, _LIMIT
    ):
        return finding, ""
    yours, baseline = float(np.mean(scores)), _baseline(problem)
    goal, unit = problem.goal(baseline), problem.unit.format
    said = (
        f"On {problem.rounds} new inputs you get {unit(yours)}, and the baseline {unit(baseline)}."
    )
    said += f" The goal is {unit(goal)}."

    def meets(score: float) -> bool:
        return score >= goal if goal > baseline else score <= goal

    if meets(yours):
        return None, said
    for words, turn in _TURNS.items():
        with suppress(ValueError, TypeError):
            if meets(float(np.mean([problem.score(turn(x), truth) for x, truth in results]))):
                return Finding(
                    f"Your method works, but its result is {words}.", is_exact=True
                ), said
    return Finding(
        said + " You miss it by a hair." * (unit(yours) == unit(goal)), is_exact=True
    ), said


def _made(problem: Application, is_hidden: bool, seed: int) -> tuple[Case, Any]:
    return problem.make(np.random.default_rng([zlib.crc32(problem.name.encode()), is_hidden, seed]))


@functools.cache
def _baseline(problem: Application) -> float:
    inputs = (_made(problem, True, n) for n in range(problem.rounds))
    return float(
        np.mean([problem.score(problem.baseline(*given), truth) for given, truth in inputs])
    )
