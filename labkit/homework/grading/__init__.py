"""Decides whether an answer passes, by running it as it is. It leaves the why to ``diagnosis``."""

from typing import Any

from labkit.homework._problems import Application, ByHand, Function, Problem
from labkit.homework.grading import _applications, _by_hand, _display, _functions, _limits, _memory
from labkit.homework.grading._verdict import Status, Verdict


def grade(name: str, problem: Problem, answer: Any) -> Verdict:
    """Return the verdict on an answer. ``name`` is the problem's full name."""
    with _display.checking(), _memory.growth_limited(_limits.CHECK_BYTES):
        if isinstance(problem, Function):
            finding = _functions.examine(problem, answer)
        elif isinstance(problem, Application):
            finding = _applications.examine(problem, answer)
        else:
            assert isinstance(problem, ByHand)
            finding = _by_hand.examine(problem, answer)
    earned = problem.points if finding.status is Status.PASSED else 0
    return Verdict(name, finding.status, earned, finding.message, finding.observed)
