"""Trying a function on one input, and judging what comes of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from labkit.arrays import Floats
from labkit.homework._problems import Function
from labkit.homework.grading._calls import MOST_VALUES, Outcome, call
from labkit.homework.grading._compare import differences, numbers, same, shaped
from labkit.homework.grading._formatting import NO_RETURN, Text, brief, pasted, wrong_shape
from labkit.homework.grading._limits import Limit
from labkit.homework.grading._trials import Trial, compared

NOT_RIGHT = "Your result is not the right one."

_NEAR_HALF = 1e-3  # float32 may land on either side of a half that is this near


@dataclass(frozen=True, eq=False)
class Result:
    """One judged call. It holds no object of the student's, so it can go to another process."""

    trial: Trial
    outcome: Outcome
    got: Any
    """The numbers by which it is compared, or None."""
    flaw: str | None
    """What is wrong, in words that need no diagnosis, or None if it is right."""

    @property
    def kind(self) -> str:
        """The name of the exception, "numbers" or "no numbers". One kind may have one cause."""
        if self.outcome.error:
            return self.outcome.error.kind
        return "no numbers" if self.got is None else "numbers"


def attempt(
    problem: Function, function: Callable[..., Any], trial: Trial, limit: Limit | None = None
) -> Result:
    """Call a function on one input, and judge what comes of it."""
    outcome = call(function, trial.case, limit)
    got = compared(problem, outcome)
    if got is not None and got.size > max(MOST_VALUES, 10 * trial.expected.size):
        # Fifty of these would fill the memory.
        outcome = replace(outcome, result=Text(f"{got.size} values"))
        return Result(trial, outcome, None, wrong_shape(got.shape, trial.expected.shape))

    plain = _plain(outcome.result) if got is None or problem.view else got
    with np.errstate(all="ignore"):
        if got is not None:
            got = _with_halves_forgiven(shaped(got, trial.expected), trial)
        flaw = _flaw(problem, trial, outcome, got)
    return Result(trial, replace(outcome, result=plain), got, flaw)


def wrong_entries(problem: Function, result: Result) -> Any:
    """Return a mask of a result's wrong entries, or None if it has no entries to compare."""
    expected = result.trial.expected
    if result.got is None or result.got.shape != expected.shape:
        return None
    return differences(result.got, expected, problem.tolerance, result.trial.floor)


def failing_call(name: str, result: Result) -> str:
    """Return a call that can be pasted into a cell, and what came of it."""
    start = pasted(name, result.trial.case)
    outcome = result.outcome
    if outcome.is_stopped:
        return f"{start}: does not end"
    if outcome.error:
        return f"{start}: {' '.join(str(outcome.error).split())[:160]}"
    if not result.trial.is_only_result:
        return f"{start}: got {brief(outcome.result)}"
    got = outcome.result if result.got is None else result.got  # a view must show on both sides
    return f"{start}: expected {brief(result.trial.expected)}, got {brief(got)}"


def _plain(returned: Any) -> Floats | Text:
    """Return what a function returned as an array, or else as the text that a message shows."""
    values = None if isinstance(returned, dict) else numbers(returned)
    return Text(brief(returned)) if values is None else values


def _with_halves_forgiven(got: Floats, trial: Trial) -> Floats:
    """Take either whole number for the right one, where the unrounded result is about a half."""
    if trial.unrounded is None or got.shape != trial.expected.shape:
        return got
    is_either = (got % 1 == 0) & (np.abs(got - trial.unrounded) < 0.5 + _NEAR_HALF)
    return np.where(is_either, trial.expected, got)


def _flaw(problem: Function, trial: Trial, outcome: Outcome, got: Floats | None) -> str | None:
    if outcome.error:
        return outcome.error.sentence
    if outcome.result is None:
        return NO_RETURN
    if got is None:
        kind = type(outcome.result).__name__
        return f"Your {kind} is not what the stub's docstring says to return."
    if trial.is_only_result and same(got, trial.expected, problem.tolerance, trial.floor):
        return None

    if problem.judge:
        # Beside "fair", a view only puts things in order. Otherwise it may have dropped something.
        is_complete = problem.fair or not problem.view
        if objection := problem.judge(got if is_complete else outcome.result, *trial.case):
            return objection
        if trial.is_only_result:
            return "Your result has settled, but not where the stated iteration ends."
        return None

    if got.shape != trial.expected.shape:
        return wrong_shape(got.shape, trial.expected.shape)
    return "Your result holds NaN." if np.isnan(got).any() else NOT_RIGHT
