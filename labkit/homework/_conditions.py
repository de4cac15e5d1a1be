"""Reading the inputs: an argument that makes no difference, or a kind of input that fails."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from labkit.homework._calls import call
from labkit.homework._compare import numbers, same
from labkit.homework._problem import Case, Finding, Function
from labkit.homework._program import Program, variables
from labkit.homework._symptoms import Symptom
from labkit.homework._trials import Result

_ENOUGH = 4  # inputs on each side of a claim


def parameters(problem: Function) -> list[str]:
    return list(inspect.signature(problem.reference).parameters)[: len(problem.cases[0])]


def unused(problem: Function, program: Program, results: Sequence[Result]) -> Finding | None:
    """Find a change of one argument that changes the right result, but never the student's."""
    answer = program.copy()
    returned = [result for result in results if result.got is not None][:30]
    if not any(np.any(result.got) for result in returned):
        return None

    def is_blind(n: int, vary: Callable[[Any, Any], Any]) -> bool:
        telling = 0
        for result, other in zip(returned[::-1], returned, strict=True):
            case = result.trial.case
            changed = (*case[:n], vary(case[n], other.trial.case[n]), *case[n + 1 :])
            old, new = (numbers(call(problem.reference, each).result) for each in (case, changed))
            if new is not None and not same(old, new, problem.tolerance):
                again = call(answer, changed, result.outcome.allowance)
                if not same(numbers(again.result), numbers(result.outcome.result), 1e-12):
                    return False
                telling += 1
        return telling >= _ENOUGH

    for n, name in enumerate(parameters(problem)):
        if is_blind(n, _varied):
            what = f"Your result does not depend on `{name}`."
            return Finding(what, _stray(program), is_exact=True)
        if is_blind(n, _darkened):
            what = f"Your result stays the same when all of `{name}` gets darker, and should not."
            return Finding(what, "do not scale by the picture's own darkest or brightest level.")
    return None


def _varied(value: Any, other: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return other
    rolled = np.roll(value, 1)
    return rolled if np.isclose(value.sum(), 1) else (rolled // 2 + 1).astype(value.dtype)


def _darkened(value: Any, _other: Any) -> Any:
    return value - value.min() if getattr(value, "dtype", None) == np.uint8 else value


def _stray(program: Program) -> str:
    read = variables(program.main) if program.main else {}
    arrays = [f"`{name}`" for name, value in read.items() if isinstance(value, np.ndarray)]
    return (
        f"it reads the notebook's own {' and '.join(arrays)}. Use the argument." if arrays else ""
    )


def condition(problem: Function, results: Sequence[Result]) -> Symptom | None:
    """Find a kind of input that holds every failure, and little else."""
    failed = [result for result in results if result.flaw]
    best, found, typical = 0.7, None, np.median([result.trial.size for result in failed])
    for words, holds in _kinds(problem, failed[0].trial.case):
        if len(failed) >= _ENOUGH and all(holds(result.trial.case) for result in failed):
            others = [result for result in results if not holds(result.trial.case)]
            share = len(failed) / (len(results) - len(others))
            # Tiny inputs have every property less often, and pass more often.
            if (
                sum(2 * result.trial.size >= typical for result in others) > _ENOUGH
                and share > best
            ):
                what = f"On the inputs tried, your function fails only when {words}."
                best, found = share, Symptom(what, partial(_on_case, holds))
    return found


def _on_case(holds: Callable[[Case], Any], result: Result) -> bool:
    return bool(holds(result.trial.case))


def _kinds(problem: Function, sample: Case) -> Iterator[tuple[str, Callable[[Case], Any]]]:
    for n, (name, value) in enumerate(zip(parameters(problem), sample, strict=True)):
        tests: dict[str, Callable[[Any], Any]] = {}
        if isinstance(value, str | bool):
            tests[f"is {value!r}"] = lambda x, value=value: x == value  # type: ignore[misc]
        elif isinstance(value, int | float):
            tests = {"has a fraction": lambda x: x % 1, "is negative": lambda x: x < 0}
            tests |= {"is above 1": lambda x: x > 1, "is above 3": lambda x: x > 3}
            tests |= {"is even": lambda x: x % 2 == 0, "is odd": lambda x: x % 2 == 1}
        elif isinstance(value, dict):
            tests = {"has numbers as its keys": lambda x: not isinstance(min(x), str)}
            tests |= {"has ties: it holds a count twice": lambda x: len({*x.values()}) < len(x)}
        elif isinstance(value, np.ndarray):
            tests = {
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
        for words, test in tests.items():
            yield f"`{name}` {words}", lambda case, n=n, test=test: test(case[n])  # type: ignore[misc]
