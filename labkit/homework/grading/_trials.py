"""The inputs on which a function is tried, each with its right result."""

import functools
import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from labkit._support._errors import UserError
from labkit.arrays import Floats, round_half_away
from labkit.homework._dice import LARGE, Dice
from labkit.homework._problems import Case, Function
from labkit.homework.grading import _signature
from labkit.homework.grading._calls import Outcome, call
from labkit.homework.grading._compare import numbers

Draw = Callable[[Dice], Case]

_DRAWN = 48  # small inputs for a problem
_MOST_TRIES = 300  # for one of them to be fair


@dataclass(frozen=True, eq=False)
class Trial:
    """An input and its right result."""

    case: Case
    expected: Floats
    floor: float
    """The scale on which to judge a result that cancels to nothing. It is that of the input."""
    is_only_result: bool
    """Whether no other result is right."""
    unrounded: Floats | None = None
    """The result before its last rounding, where a near half may go either way."""
    draw: Draw | None = None
    """The description that made a drawn input."""
    dice: Dice | None = None
    """The dice that it was given."""

    @property
    def is_large(self) -> bool:
        return self.dice is not None and self.dice.is_large

    @property
    def size(self) -> int:
        """The number of values that a reader has to take in."""
        return sum(map(_size, self.case))


@functools.cache
def trials(problem: Function, count: int = _DRAWN, seed: int = 0) -> list[Trial]:
    """Return the fixed and the drawn inputs, smallest first, then those of realistic size."""

    def first_fair(draw: Draw, number: int, size: float) -> Trial:
        for attempt in range(_MOST_TRIES):
            if trial := drawn(problem, draw, Dice([problem._seed, seed, number, attempt], size)):
                return trial
        raise UserError(f'The draws of "{problem.name}" give hardly any input that is fair.')

    small = [_fixed(problem, case) for case in problem.cases]
    for number, draw in zip(range(count), itertools.cycle(problem.draws), strict=False):
        small.append(first_fair(draw, number, size=min(1, 1.5 * number / count)))
    large = [first_fair(draw, count, LARGE) for draw in problem.draws]

    distinct: dict[str, Trial] = {}
    for trial in small:
        distinct.setdefault(repr(trial.case), trial)
    return [*sorted(distinct.values(), key=lambda trial: trial.size), *large]


def drawn(problem: Function, draw: Draw, dice: Dice) -> Trial | None:
    """Return the trial that a description makes from some dice, unless that is unfair."""
    case = draw(dice)
    if not isinstance(case, tuple):
        raise UserError(f'Each draw of "{problem.name}" must return a tuple of arguments, as (x,).')
    with np.errstate(all="ignore"):
        if problem.fair and not problem.fair(*case):
            return None
    exact = _right_result(problem, case)
    is_only = problem.judge is None or problem.fair is not None
    if problem.rounded:
        return Trial(case, round_half_away(exact), _floor(case), is_only, exact, draw, dice)
    return Trial(case, exact, _floor(case), is_only, None, draw, dice)


@functools.cache
def parameters(problem: Function) -> list[str]:
    """Return the names by which messages call the answer's parameters."""
    return _signature.parameters(problem.reference, len(trials(problem)[0].case))


def compared(problem: Function, outcome: Outcome) -> Floats | None:
    """Return the numbers by which an outcome is compared, or None if it has none."""
    if outcome.error or outcome.result is None:
        return None
    try:
        with np.errstate(all="ignore"):
            return numbers(problem.view(outcome.result) if problem.view else outcome.result)
    except Exception:  # a view expects what the docstring asks for
        return None


def _fixed(problem: Function, case: Case) -> Trial:
    exact = _right_result(problem, case)
    expected = round_half_away(exact) if problem.rounded else exact
    is_fair = problem.fair is not None and bool(call(problem.fair, case).result)
    return Trial(case, expected, _floor(case), is_only_result=problem.judge is None or is_fair)


def _right_result(problem: Function, case: Case) -> Floats:
    outcome = call(problem.reference, case)
    exact = compared(problem, outcome)
    if exact is None:
        fault = f"raises {outcome.error}" if outcome.error else "returns no array of numbers"
        raise UserError(f'The problem "{problem.name}" is at fault: its reference {fault}.')
    return exact


def _floor(case: Case) -> float:
    first = numbers(case[0]) if case else None
    largest = 1.0 if first is None else float(np.abs(first).max(initial=0))
    return 0.1 * min(1.0, largest)


def _size(value: Any) -> int:
    if isinstance(value, np.ndarray):
        is_histogram = value.shape == (256,)  # whose zeros a message leaves out
        return int(np.count_nonzero(value)) + 1 if is_histogram else value.size
    return len(value) if isinstance(value, Mapping) else 1
