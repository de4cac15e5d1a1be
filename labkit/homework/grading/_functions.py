"""Grading an answer that is a function, on inputs whose right results are known."""

import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from labkit.homework._problems import Function
from labkit.homework.grading import _borrowing, _limits, _signature
from labkit.homework.grading._formatting import name_of, pasted
from labkit.homework.grading._limits import Limit
from labkit.homework.grading._results import Result, attempt, failing_call
from labkit.homework.grading._trials import parameters, trials
from labkit.homework.grading._verdict import Finding, Message, Status

_LARGE_INPUT = Limit(steps=6_000_000)
_SMALL_CASE = 100  # values; a fixed case may be larger, to show one rare mistake


def examine(problem: Function, answer: Any) -> Finding:
    """Try a function on every input. What is observed is the list of its results."""
    if finding := _signature.unusable(problem, answer, parameters(problem)):
        return finding

    start = time.perf_counter()
    results = []
    for result in _results(problem, answer):
        if finding := _borrowing.refusal(problem, answer, result.outcome):
            return finding
        results.append(result)
        if time.perf_counter() - start > _limits.CHECK_SECONDS:
            return Finding(Status.NOT_YET, Message(_limits.TOO_SLOW))

    if all(_is_stub(answer, result) for result in results):
        return _signature.unwritten(problem)
    for result in results:
        if result.flaw:
            call = failing_call(name_of(answer, problem.name), result)
            message = Message(result.flaw, evidence=[call])
            return Finding(Status.NOT_YET, message, observed=results)
    if objection := _changed_input(problem, answer, results):
        return Finding(Status.NOT_YET, objection)
    return Finding(Status.PASSED, Message(_remark(problem, answer, results)))


def _results(problem: Function, answer: Callable[..., Any]) -> Iterator[Result]:
    """Try an answer on every input. After a failure on a small one, it skips the large."""
    limit = _limits.SMALL_INPUT
    has_failed = False
    for trial in trials(problem):
        if trial.is_large and has_failed:
            return
        result = attempt(problem, answer, trial, _LARGE_INPUT if trial.is_large else limit)
        if result.outcome.is_stopped and trial.is_large:
            continue  # slow is not wrong
        yield result
        if result.outcome.is_stopped:
            return
        if result.flaw and (trial.dice or trial.size < _SMALL_CASE):
            has_failed = True
        # An answer in a slow style has shown that it ends, and so earns patience.
        limit = Limit(max(limit.steps, 100 * result.outcome.steps))


def _is_stub(answer: Any, result: Result) -> bool:
    """Say whether the answer itself is still to be written, and not some helper of it."""
    own_code = getattr(answer, "__code__", None)
    place = result.outcome.place
    is_itself = own_code is None or place is None or place.code is own_code
    return result.kind == "NotImplementedError" and is_itself


def _changed_input(problem: Function, answer: Any, results: Sequence[Result]) -> Message | None:
    for result in results:
        if result.outcome.changed is not None:
            name = parameters(problem)[result.outcome.changed]
            return Message(
                f"Your function changes its input `{name}`.",
                f"work on a copy, such as {name}.copy(), or fill a new array.",
                [pasted(name_of(answer, problem.name), result.trial.case)],
            )
    return None


def _remark(problem: Function, answer: Any, results: Sequence[Result]) -> str:
    """Return what a reader should know about an answer that has passed."""
    small = [result for result in results if not result.trial.is_large]
    if problem.may_use_scipy or not _borrowing.uses_a_library(small[-1].outcome):
        return ""
    name = _borrowing.source_of_result(answer, small[-1].trial.case)
    return f"It leaves the work to {name}, where the problem asks for your own." if name else ""
