"""Reading the inputs: an argument that makes no difference, or a kind of input that fails."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from labkit.homework._copies import Program, variables
from labkit.homework._problems import Function
from labkit.homework.diagnosis._findings import Cause, Pattern
from labkit.homework.grading._calls import call
from labkit.homework.grading._compare import numbers, same
from labkit.homework.grading._results import Result
from labkit.homework.grading._trials import parameters

Property = Callable[[Any], Any]

_ENOUGH = 4  # inputs on each side of a claim
_LEAST_FAILING_SHARE = 0.7  # of the inputs that have a property, for that to be named

_OF_NUMBERS: dict[str, Property] = {
    "has a fraction": lambda x: x % 1,
    "is negative": lambda x: x < 0,
    "is above 1": lambda x: x > 1,
    "is above 3": lambda x: x > 3,
    "is even": lambda x: x % 2 == 0,
    "is odd": lambda x: x % 2 == 1,
}
_OF_DICTIONARIES: dict[str, Property] = {
    "has numbers as its keys": lambda x: not isinstance(min(x), str),
    "has ties: it holds a count twice": lambda x: len(set(x.values())) < len(x),
}
_OF_ARRAYS: dict[str, Property] = {
    "is uint8": lambda x: x.dtype == np.uint8,
    "is constant": lambda x: x.min() == x.max(),
    "is faint": lambda x: np.abs(x).max() < 0.01,
    "is not square": lambda x: len(set(x.shape)) > 1,
    "has an even length": lambda x: len(x) % 2 == 0,
    "has an odd length": lambda x: len(x) % 2 == 1,
    "has more than one row": lambda x: x.ndim > 1 and len(x) > 1,
    "holds a zero": lambda x: not x.all(),
    "holds 255": lambda x: (x == 255).any(),
    "holds a negative value": lambda x: x.min() < 0,
    "holds fractions": lambda x: (x % 1).any(),
    "has ties: it holds a value twice": lambda x: len(np.unique(x, axis=0)) < len(x),
}


def condition(problem: Function, results: Sequence[Result]) -> Pattern | None:
    """Find a kind of input that holds every failure, and little else."""
    failures = [result for result in results if result.flaw]
    if len(failures) < _ENOUGH:
        return None
    typical_size = np.median([result.trial.size for result in failures])
    best, best_share = None, _LEAST_FAILING_SHARE
    for position, name in enumerate(parameters(problem)):
        for words, test in _properties(failures[0].trial.case[position]).items():
            holds = partial(_holds, test, position)
            if not all(map(holds, failures)):
                continue
            others = [result for result in results if not holds(result)]
            share = len(failures) / (len(results) - len(others))
            # Tiny inputs have every property less often, and pass more often.
            comparable = [result for result in others if result.trial.size >= typical_size / 2]
            if len(comparable) > _ENOUGH and share > best_share:
                what = f"On the inputs tried, your function fails only when `{name}` {words}."
                best, best_share = Pattern(what, holds), share
    return best


def _properties(sample: Any) -> dict[str, Property]:
    """Return the properties that an argument like this one may have."""
    if isinstance(sample, str | bool):
        return {f"is {sample!r}": lambda x: x == sample}
    if isinstance(sample, int | float):
        return _OF_NUMBERS
    if isinstance(sample, dict):
        return _OF_DICTIONARIES
    return _OF_ARRAYS if isinstance(sample, np.ndarray) else {}


def _holds(test: Property, position: int, result: Result) -> bool:
    return bool(test(result.trial.case[position]))


def ignored_argument(
    problem: Function, program: Program, results: Sequence[Result]
) -> Cause | None:
    """Find a change of one argument that changes the right result, but never the student's."""
    returned = [result for result in results if result.got is not None][:30]
    if not any(np.any(result.got) for result in returned):
        return None
    is_blind = partial(_is_blind, problem, program.copy(), returned)
    for position, name in enumerate(parameters(problem)):
        if is_blind(position, _varied):
            return Cause(f"Your result does not depend on `{name}`.", _stray_arrays(program))
        if is_blind(position, _darkened):
            return Cause(
                f"Your result stays the same when all of `{name}` gets darker, and should not.",
                "do not scale by the picture's own darkest or brightest level.",
                is_hint_a_guess=True,
            )
    return None


def _is_blind(
    problem: Function,
    answer: Any,
    results: Sequence[Result],
    position: int,
    vary: Callable[[Any, Any], Any],
) -> bool:
    """Say whether an answer overlooks a change. ``vary`` gets an argument, and another trial's."""
    overlooked = 0
    for result, other in zip(reversed(results), results, strict=True):
        case = list(result.trial.case)
        right_before = numbers(call(problem.reference, case).result)
        case[position] = vary(case[position], other.trial.case[position])
        right_after = numbers(call(problem.reference, case).result)
        if right_after is None or same(right_before, right_after, problem.tolerance):
            continue
        theirs_after = numbers(call(answer, case, result.outcome.allowance).result)
        if not same(theirs_after, numbers(result.outcome.result), 1e-12):
            return False
        overlooked += 1
    return overlooked >= _ENOUGH


def _varied(value: Any, other: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return other
    rolled = np.roll(value, 1)
    is_pmf = np.isclose(value.sum(), 1)
    return rolled if is_pmf else (rolled // 2 + 1).astype(value.dtype)


def _darkened(value: Any, _other: Any) -> Any:
    return value - value.min() if getattr(value, "dtype", None) == np.uint8 else value


def _stray_arrays(program: Program) -> str:
    """Return a hint for an answer that reads an array of the notebook's in place of an argument."""
    read = variables(program.main) if program.main else {}
    names = [f"`{name}`" for name, value in read.items() if isinstance(value, np.ndarray)]
    return f"it reads the notebook's own {' and '.join(names)}. Use the argument." if names else ""
