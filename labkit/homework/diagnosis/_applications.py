"""Why a method misses its goal. This reads the results, and runs none of the student's code."""

import operator
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from labkit.homework._copies import Program
from labkit.homework._problems import Application
from labkit.homework.diagnosis import _exceptions, _quoting
from labkit.homework.grading._applications import Round, meets_goal
from labkit.homework.grading._verdict import Message, Verdict

# Each convention that a good method may get wrong, and what undoes it.
_CONVENTIONS: dict[str, Callable[[Any], Any]] = {
    "in reverse order along each axis": np.flip,
    "transposed": np.transpose,
    "inverted: black and white are swapped": lambda x: 255 - np.asarray(x),
    "1 too high": lambda n: operator.index(n) - 1,  # only for a count or an index
    "1 too low": lambda n: operator.index(n) + 1,
}


def explain(problem: Application, answer: Any, verdict: Verdict) -> Message:
    rounds: list[Round] = verdict.observed
    last = rounds[-1].outcome
    if last.error:
        cause = _exceptions.cause(last)
        lines = _quoting.quoted(Program(answer).main, cause.pointers)
        return Message(cause.what, evidence=[*lines, *_quoting.printed(last)])

    for words, undo in _CONVENTIONS.items():
        with suppress(ValueError, TypeError):  # this kind of result has no such convention
            scores = [problem.score(undo(outcome.result), truth) for outcome, truth in rounds]
            if meets_goal(problem, float(np.mean(scores))):
                return Message(f"Your method works, but its result is {words}.")
    return verdict.message
