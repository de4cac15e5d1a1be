"""Recognizing a listed mistake, by behaving exactly as its wrong implementation does."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from labkit.arrays import round_half_away
from labkit.homework._problems import Function, Mistake
from labkit.homework.diagnosis._findings import Pattern
from labkit.homework.grading._compare import same
from labkit.homework.grading._results import Result, attempt

Agreement = Callable[[Result], bool | None]
"""Says whether a mistake gives the student's result, or None if that input tells nothing."""


def known(problem: Function) -> Iterator[Mistake]:
    """Yield the problem's own mistakes, then the wrong ways to round."""
    for mistake in problem.mistakes:
        yield Mistake(mistake.what, mistake.hint, *(finished(problem, f) for f in mistake.wrong))
    if not problem.rounded:
        return
    exact = problem.reference
    hint = "use arrays.round_half_away, which sends 0.5 to 1 and 2.5 to 3."
    yield Mistake(
        "Your result is truncated, not rounded: int() and astype cut the fraction off.",
        hint,
        lambda *case: np.trunc(exact(*case)),
        lambda *case: np.trunc(exact(*case) * (1 + 1e-12)),  # for a whole number that falls short
    )
    yield Mistake(
        "You round half to even, as round and np.round do.",
        hint,
        lambda *case: np.round(exact(*case)),
    )
    yield Mistake("Your result is not rounded to whole numbers.", hint, exact)
    yield Mistake(
        "Your result runs over 0..1 in place of 0..255.",
        "gray levels in this course are 0..255.",
        lambda *case: exact(*case) / 255,
    )


def finished(problem: Function, function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a reference or a mistake with the last rounding, where the problem has one."""
    if problem.rounded:
        return lambda *case: round_half_away(function(*case))
    return function


def recognized(problem: Function, results: Sequence[Result]) -> Pattern | None:
    """Return the mistake whose results are the student's, wherever both return one."""
    returned = [result for result in results if not result.outcome.error]
    returned.sort(key=lambda result: not result.flaw)  # failures tell the mistakes apart soonest
    for mistake, agrees in _candidates(problem):
        if _is_borne_out(agrees, returned):
            return Pattern(mistake.what, agrees, mistake.hint)
    return None


def _candidates(problem: Function) -> Iterator[tuple[Mistake, Agreement]]:
    for mistake in known(problem):
        for wrong in mistake.wrong:
            yield mistake, partial(_agrees, problem, wrong)
    if problem.rounded:  # the student may have the rounding wrong as well
        for mistake in problem.mistakes:
            for wrong in mistake.wrong:
                yield mistake, partial(_agrees_but_for_rounding, problem, wrong)


def _is_borne_out(agrees: Agreement, results: Sequence[Result]) -> bool:
    """Say whether no result contradicts a mistake, and most of the failures support it."""
    support = []
    for result in results:
        agreement = agrees(result)
        if agreement is False:
            return False
        if agreement and result.flaw:
            support.append(result)
    # One equal result may be chance, unless it has many different values.
    is_rich = any(len(np.unique(result.trial.expected)) > 4 for result in support)
    failures = sum(1 for result in results if result.flaw)
    return (is_rich or len(support) > 1) and len(support) > failures / 2


def _agrees(problem: Function, wrong: Any, result: Result) -> bool | None:
    theirs = attempt(problem, wrong, result.trial)
    if theirs.outcome.error:
        return None
    is_same = same(result.got, theirs.got, problem.tolerance, result.trial.floor)
    return is_same and bool(theirs.flaw) == bool(result.flaw)


def _agrees_but_for_rounding(problem: Function, wrong: Any, result: Result) -> bool | None:
    theirs = attempt(problem, wrong, result.trial)
    if theirs.outcome.error:
        return None
    expected = result.trial.expected
    if any(got is None or got.shape != expected.shape for got in (result.got, theirs.got)):
        return False
    if not np.abs(result.got - theirs.got).max(initial=0) < 1.001:
        return False
    # Where the mistake is itself nearly right, wrong rounding alone would give the same.
    return True if np.abs(theirs.got - expected).max(initial=0) > 3 else None
