"""Trying a function: the inputs of a problem, and the verdict on each."""

import functools
import itertools
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from labkit.arrays import Floats, round_half_away
from labkit.homework._calls import LIMIT, Limit, Outcome, call
from labkit.homework._compare import differences, numbers, same, shaped
from labkit.homework._dice import LARGE, Dice
from labkit.homework._problem import Case, Function
from labkit.homework._words import NO_RETURN, wrong_shape

DRAWN = 48
NOT_RIGHT = "Your result is not the right one."

_NEAR_HALF = 1e-3  # float32 may land on either side of a half that is this near
_LARGE_STEPS = 6_000_000


@dataclass(frozen=True, eq=False)
class Trial:
    """An input and its right result. A drawn one has the description and dice that made it."""

    case: Case
    expected: Floats
    floor: float  # a result that cancels to nothing is judged on the scale of the input
    is_fair: bool
    unrounded: Floats | None = None
    draw: Callable[[Dice], Case] | None = None
    dice: Dice | None = None
    is_large: bool = False

    @property
    def size(self) -> int:
        """The number of values that a reader has to take in."""
        return sum(map(_size, self.case))


@dataclass(frozen=True, eq=False)
class Result:
    trial: Trial
    outcome: Outcome
    got: Any  # the numbers by which it is compared, or None
    flaw: str | None  # what is wrong, in words that need no diagnosis

    @property
    def kind(self) -> str:
        """Failures of one kind may have one cause."""
        if self.outcome.error:
            return type(self.outcome.error).__name__
        return "no numbers" if self.got is None else "numbers"


@functools.cache
def trials(problem: Function, count: int = DRAWN, seed: int = 0) -> list[Trial]:
    """Return the fixed and the drawn inputs, smallest first, then those of realistic size."""
    own = zlib.crc32(problem.name.encode())

    def fair_one(draw: Callable[[Dice], Case], n: int, size: float) -> Trial:
        tries = (drawn(problem, draw, Dice([own, seed, n, k], size)) for k in range(300))
        return next(trial for trial in tries if trial)

    small = [_trial(problem, case) for case in problem.cases]
    draws = itertools.cycle(problem.draws)
    small += [
        fair_one(next(draws), n, min(1, 1.5 * n / count))
        for n in range(count * bool(problem.draws))
    ]
    large = [fair_one(draw, count, LARGE) for draw in problem.draws]
    distinct: dict[str, Trial] = {}
    for trial in small:
        distinct.setdefault(repr(trial.case), trial)
    return [*sorted(distinct.values(), key=lambda trial: trial.size), *large]


def drawn(problem: Function, draw: Callable[[Dice], Case], dice: Dice) -> Trial | None:
    """Return the trial that a description makes from some dice, unless that is unfair."""
    case = draw(dice)
    with np.errstate(all="ignore"):
        is_fair = problem.fair is None or problem.fair(*case)
    return _trial(problem, case, draw, dice) if is_fair else None


def results(problem: Function, answer: Callable[..., Any]) -> Iterator[Result]:
    """Try an answer on every input. After a failure on a small one, it skips the large."""
    limit, has_failed = LIMIT, False
    for trial in trials(problem):
        if trial.is_large and has_failed:
            return
        result = attempt(problem, answer, trial, Limit(_LARGE_STEPS) if trial.is_large else limit)
        if result.outcome.is_stopped and trial.is_large:
            continue  # slow is not wrong
        yield result
        if result.outcome.is_stopped:
            return
        has_failed |= bool(result.flaw and (trial.dice or trial.size < 100))
        limit = Limit(max(limit.steps, 100 * result.outcome.steps))  # a slow style earns patience


def attempt(
    problem: Function, function: Callable[..., Any], trial: Trial, limit: Limit | None = None
) -> Result:
    """Call a function on one input, and judge what comes of it."""
    outcome = call(function, trial.case, limit)
    got = _seen(problem, outcome)
    if got is not None:
        got = shaped(got, trial.expected)
        if trial.unrounded is not None and got.shape == trial.expected.shape:
            with np.errstate(all="ignore"):
                either = (got % 1 == 0) & (np.abs(got - trial.unrounded) < 0.5 + _NEAR_HALF)
            got = np.where(either, trial.expected, got)
    with np.errstate(all="ignore"):
        return Result(trial, outcome, got, _flaw(problem, trial, outcome, got))


def finished(problem: Function, function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a reference or a mistake with the last rounding, where the problem has one."""
    return (lambda *a: round_half_away(function(*a))) if problem.rounded else function


def wrong_entries(problem: Function, result: Result) -> Any:
    """Return a mask of a result's wrong entries, or None if it has no entries to compare."""
    expected = result.trial.expected
    if result.got is None or result.got.shape != expected.shape:
        return None
    return differences(result.got, expected, problem.tolerance, result.trial.floor)


def has_one_result(problem: Function, trial: Trial) -> bool:
    return problem.judge is None or (problem.fair is not None and trial.is_fair)


def _trial(
    problem: Function,
    case: Case,
    draw: Callable[[Dice], Case] | None = None,
    dice: Dice | None = None,
) -> Trial:
    outcome = call(problem.reference, case)
    exact = _seen(problem, outcome)
    assert exact is not None, (case, outcome.error)
    inputs = (x for x in map(numbers, case[:1]) if x is not None)
    floor = 0.1 * min(1.0, max((float(np.abs(x).max(initial=0)) for x in inputs), default=1))
    if dice is None:
        is_fair = bool(problem.fair and call(problem.fair, case).result)
        return Trial(case, round_half_away(exact) if problem.rounded else exact, floor, is_fair)
    expected, unrounded = (round_half_away(exact), exact) if problem.rounded else (exact, None)
    return Trial(case, expected, floor, True, unrounded, draw, dice, dice.is_large)


def _seen(problem: Function, outcome: Outcome) -> Floats | None:
    if outcome.error or outcome.result is None:
        return None
    try:
        with np.errstate(all="ignore"):
            return numbers(problem.view(outcome.result) if problem.view else outcome.result)
    except Exception:  # a view expects what the docstring asks for
        return None


def _flaw(problem: Function, trial: Trial, outcome: Outcome, got: Floats | None) -> str | None:
    if outcome.is_stopped:
        return str(outcome.error)
    if outcome.error is not None:
        return f"Your function raises {type(outcome.error).__name__}: {outcome.error}"[:300]
    if outcome.result is None:
        return NO_RETURN
    if got is None:
        kind = type(outcome.result).__name__
        return f"Your {kind} is not what the stub's docstring says to return."
    is_only = has_one_result(problem, trial)
    if is_only and same(got, trial.expected, problem.tolerance, trial.floor):
        return None
    if problem.judge:
        is_whole = problem.fair or not problem.view  # such a view only puts things in order
        verdict = problem.judge(got if is_whole else outcome.result, *trial.case)
        elsewhere = "Your result has settled, but not where the stated iteration ends."
        return verdict or (elsewhere if is_only else None)
    if got.shape != trial.expected.shape:
        return wrong_shape(got.shape, trial.expected.shape)
    return "Your result holds NaN." if np.isnan(got).any() else NOT_RIGHT


def _size(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return int(np.count_nonzero(value) + 1 if value.shape == (256,) else value.size)
    return len(value) if isinstance(value, Mapping) else 1
