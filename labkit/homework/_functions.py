"""Examining an answer that is a function."""

import inspect
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from labkit.homework import _borrowing, _explaining, _quiet, _trials
from labkit.homework._conditions import parameters
from labkit.homework._problem import Finding, Function
from labkit.homework._words import pasted

_UNFORESEEN: tuple[type[Exception], ...] = (Exception,)  # the tests empty this, to see them
UNWRITTEN = Finding(
    "Write your code in place of `raise NotImplementedError()`, and run its cell.", attempted=False
)


def examine(problem: Function, answer: Any, explain: bool = True) -> Finding | None:
    """Return what is wrong with a function, or None if it is right on every input."""
    if finding := unusable(answer, parameters(problem)):
        return finding
    results = list(_trials.results(problem, answer))
    if all(is_stub(answer, result.outcome) for result in results):
        return UNWRITTEN
    returned = [result.trial.case for result in results if not result.outcome.error][:12]
    if (
        finding := _borrowing.from_labkit(answer, returned[-1], problem.library)
        if returned
        else None
    ):
        return finding
    if failed := [result for result in results if result.flaw]:
        if explain:
            # Code can be odd in more ways than the diagnosis foresees, and still gets its verdict.
            with _quiet.no_files(), suppress(*_UNFORESEEN):
                return _explaining.explain(problem, answer, results)
        return _explaining.plainly(problem, answer, failed[0])
    for result in results:
        if result.outcome.changed is not None:
            name = parameters(problem)[result.outcome.changed]
            hint = f"work on a copy, such as {name}.copy(), or fill a new array."
            evidence = [pasted(answer, problem.name, result.trial.case)]
            return Finding(f"Your function changes its input `{name}`.", hint, evidence)
    return None


def remark(problem: Function, answer: Any) -> str:
    """Return what a reader should know about an answer that has passed."""
    trial = [trial for trial in _trials.trials(problem) if not trial.is_large][-1]
    name = None if problem.may_use_scipy else _borrowing.from_elsewhere(answer, trial.case)
    return f"It leaves the work to {name}, where the problem asks for your own." if name else ""


def is_stub(answer: Any, outcome: Any) -> bool:
    """Say whether the answer itself is still to be written, and not some helper of it."""
    own = getattr(answer, "__code__", None)
    is_itself = own is None or outcome.place is None or outcome.place.code is own
    return isinstance(outcome.error, NotImplementedError) and is_itself


def unusable(answer: Any, names: Sequence[str]) -> Finding | None:
    """Return why something cannot be called with arguments of these names."""
    if answer is None or answer is ...:
        return Finding("Give check your function.", attempted=False)
    if not callable(answer):
        what = f"This check needs a function, and was given a {type(answer).__name__}."
        return Finding(what, "give it the function's name, with no parentheses after it.")
    try:
        inspect.signature(answer).bind(*names)
    except TypeError:
        what = f"Your function must take ({', '.join(names)})."
        return Finding(what, "keep the first line of the stub as it was.")
    except ValueError:
        pass  # a built-in function, whose signature is not on record
    return None
