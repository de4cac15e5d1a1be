"""Examining an answer that is a function."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from labkit.arrays import Floats, round_half_away
from labkit.homework._calls import Outcome, borrowed, call, own_line
from labkit.homework._compare import differences, numbers, same
from labkit.homework._problem import Finding, Function, Mistake
from labkit.homework._words import brief, is_long, place

Case = tuple[Any, ...]

_SEVERAL = 2  # one wrong result that equals a known mistake's may be chance
_WRAPS = Finding(
    "Your arithmetic wraps around in uint8, where 200 + 100 is 44 and 3 - 5 is 254.",
    "convert with .astype(float) before you calculate, and keep sums in a float array.",
)
_COARSE = Finding(
    "Your result is a little off. Of uint8, np.log and np.sqrt return float16, with three digits.",
    "convert with .astype(float) before you calculate.",
)


def examine(problem: Function, answer: Any) -> Finding | None:
    """Return what is wrong with a function, or None if it is right on every case."""
    if finding := _unusable(problem, answer):
        return finding
    outcomes = [call(answer, case) for case in problem.cases]
    if all(isinstance(outcome.error, NotImplementedError) for outcome in outcomes):
        what = "Write your code in place of `raise NotImplementedError()`, and run its cell."
        return Finding(what, attempted=False)
    if name := borrowed(answer, problem.cases[0], problem.library):
        what = f"That is labkit's own {name}, and this problem asks for yours."
        return Finding(what, "write it with loops or NumPy, and then compare the two.")
    pairs = list(zip(problem.cases, outcomes, strict=True))
    failed = [(case, outcome) for case, outcome in pairs if _flaw(problem, case, outcome)]
    if failed:
        case, outcome = failed[0]
        evidence = _evidence(problem, answer, case, outcome)
        cause = _cause(problem, answer, outcomes) or Finding(_flaw(problem, case, outcome) or "")
        return Finding(cause.what, cause.hint, [line for line in evidence if line != cause.what])
    for case, outcome in pairs:
        if outcome.changed is not None:
            name = _parameters(problem)[outcome.changed]
            hint = f"work on a copy, such as {name}.copy(), or fill a new array."
            what = f"Your function changes its input `{name}`."
            return Finding(what, hint, [_inputs(problem, case)])
    return None


def known_mistakes(problem: Function) -> Iterator[Mistake]:
    """Yield the problem's own mistakes, then those that any problem invites."""
    for mistake in problem.mistakes:
        wrong = [_finished(problem, function) for function in mistake.wrong]
        yield Mistake(mistake.what, mistake.hint, *wrong)
    exact, right = problem.reference, _finished(problem, problem.reference)
    if problem.rounded:
        hint = "use arrays.round_half_away, which sends 0.5 to 1 and 2.5 to 3."
        what = "Your result is truncated, not rounded: int() and astype cut the fraction off."
        yield Mistake(what, hint, lambda *a: np.trunc(exact(*a)))
        what = "You round half to even, as round and np.round do."
        yield Mistake(what, hint, lambda *a: np.round(exact(*a)))
        yield Mistake("Your result is not rounded to whole numbers.", hint, exact)
    if problem.judge or problem.view:
        return
    hint = "the first index is the row, and the second is the column."
    yield Mistake("Your result is transposed.", hint, lambda *a: np.transpose(right(*a)))
    yield Mistake(
        "Your result runs over 0..1 in place of 0..255.",
        "gray levels in this course are 0..255.",
        *(lambda *a, f=f: np.divide(f(*a), 255) for f in (right, exact)),
    )
    yield Mistake(
        "Your result is cut to whole numbers, as it is when an integer array holds it.",
        "a copy of a uint8 array is still uint8. Use .astype(float), or np.zeros.",
        lambda *a: np.trunc(right(*a)),
    )
    stored = (right, lambda *a: np.trunc(right(*a)), lambda *a: np.round(right(*a)))
    yield Mistake(_WRAPS.what, _WRAPS.hint, *(lambda *a, f=f: np.mod(f(*a), 256) for f in stored))
    yield Mistake(
        "Your result is clipped to 0..255.",
        "this result is not a picture yet, and may be negative or large.",
        *(lambda *a, f=f: np.clip(f(*a), 0, 255) for f in stored),
    )


def _unusable(problem: Function, answer: Any) -> Finding | None:
    if answer is None or answer is ...:
        return Finding("Give check your function.", attempted=False)
    if not callable(answer):
        what = f"This check needs a function, and was given a {type(answer).__name__}."
        return Finding(what, "give it the function's name, with no parentheses after it.")
    try:
        inspect.signature(answer).bind(*problem.cases[0])
    except TypeError:
        what = f"Your function must take ({', '.join(_parameters(problem))})."
        return Finding(what, "keep the first line of the stub as it was.")
    except ValueError:
        pass  # a built-in function, whose signature is not on record
    return None


def _finished(problem: Function, function: Callable[..., Any]) -> Callable[..., Any]:
    return (lambda *a: round_half_away(function(*a))) if problem.rounded else function


def _seen(problem: Function, outcome: Outcome) -> Floats | None:
    """Return the numbers by which a result is compared, or None if there are none."""
    if outcome.error is None and (view := problem.view):
        result = outcome.result
        outcome = call(lambda: view(result), [])
    return None if outcome.error else numbers(outcome.result)


def _expected(problem: Function, case: Case) -> Floats:
    outcome = call(_finished(problem, problem.reference), case)
    expected = _seen(problem, outcome)
    assert expected is not None, outcome.error
    return expected


def _flaw(problem: Function, case: Case, outcome: Outcome) -> str | None:
    """Return what is wrong with one result, in words that need no diagnosis."""
    if outcome.error is not None:
        return f"Your function raises {type(outcome.error).__name__}: {outcome.error}"[:300]
    if outcome.result is None:
        return "Your function returns None. Is its return statement missing?"
    if (got := _seen(problem, outcome)) is None:
        return (
            f"Your {type(outcome.result).__name__} is not what the stub's docstring says to return."
        )
    if problem.judge:
        return problem.judge(outcome.result if problem.view else got, *case)
    expected = _expected(problem, case)
    if same(got, expected, problem.tolerance):
        return None
    if got.shape != expected.shape:
        return f"Your result has the wrong shape: {got.shape}, where {expected.shape} is needed."
    return "Your result holds NaN." if np.isnan(got).any() else "Your result is not the right one."


def _cause(
    problem: Function, answer: Callable[..., Any], outcomes: list[Outcome]
) -> Finding | None:
    """Name the mistake behind the failures, if it is a known one."""
    known = [
        (Finding(mistake.what, mistake.hint), [call(wrong, case) for case in problem.cases])
        for mistake in known_mistakes(problem)
        for wrong in mistake.wrong
    ]
    if found := next((f for f, theirs in known if _alike(problem, outcomes, theirs)), None):
        return found
    # With wider pixels, wrap-around goes away, and no longer hides a second mistake.
    widened = [call(answer, [_widened(value) for value in case]) for case in problem.cases]
    if not any(_flaw(problem, *pair) for pair in zip(problem.cases, widened, strict=True)):
        pairs = zip(outcomes, widened, strict=True)
        is_close = all(same(_seen(problem, a), _seen(problem, b), 0.02) for a, b in pairs)
        return _COARSE if is_close else _WRAPS
    return next((f for f, theirs in known if _alike(problem, widened, theirs)), None)


def _alike(problem: Function, students: Sequence[Outcome], mistaken: Sequence[Outcome]) -> bool:
    """Say whether two functions agree on every case, and are wrong together on several."""
    telling = 0
    for case, mine, theirs in zip(problem.cases, students, mistaken, strict=True):
        if theirs.error is not None:
            continue
        if not same(_seen(problem, mine), _seen(problem, theirs), problem.tolerance):
            return False
        telling += _flaw(problem, case, theirs) is not None
    return telling >= _SEVERAL


def _widened(value: Any) -> Any:
    return value.astype(np.int64) if getattr(value, "dtype", None) == np.uint8 else value


def _evidence(
    problem: Function, answer: Callable[..., Any], case: Case, outcome: Outcome
) -> list[str]:
    inputs, got = _inputs(problem, case), _seen(problem, outcome)
    if outcome.error is not None:
        error = f"{inputs}: {type(outcome.error).__name__}"
        return [error, *filter(None, [own_line(answer, outcome.error)])]
    if problem.judge:
        return [f"{inputs}: got {brief(outcome.result)}", _flaw(problem, case, outcome) or ""]
    expected = _expected(problem, case)
    shown = outcome.result if got is None else got  # a view must show on both sides
    lines = [f"{inputs}: expected {brief(expected)}, got {brief(shown)}"]
    if got is not None and got.shape == expected.shape and is_long(expected):
        at = place(differences(got, expected, problem.tolerance))
        lines.append(f"first at {list(at)}: expected {brief(expected[at])}, got {brief(got[at])}")
    return lines


def _parameters(problem: Function) -> list[str]:
    return list(inspect.signature(problem.reference).parameters)[: len(problem.cases[0])]


def _inputs(problem: Function, case: Case) -> str:
    pairs = zip(_parameters(problem), case, strict=True)
    return ", ".join(f"{name} {brief(v)}{' (uint8)' * (_widened(v) is not v)}" for name, v in pairs)
