"""Words a failure: its cause, a small input that shows it, and the line to look at.

Nothing here changes a verdict. For a function, ``_rules`` has the order of the work. That runs
changed copies of the student's code, and so it is done in the process that ``_worker`` keeps.
"""

from typing import Any

from labkit.homework._problems import Application, ByHand, Function, Problem
from labkit.homework.diagnosis import _applications, _by_hand, _worker
from labkit.homework.grading._verdict import Message, Verdict


def explain(problem: Problem, answer: Any, verdict: Verdict) -> Message:
    """Return the most helpful message for a failure, which at the least is the verdict's own."""
    if verdict.observed is None:
        return verdict.message
    if isinstance(problem, Function):
        return _worker.diagnose(problem, answer, verdict)
    if isinstance(problem, Application):
        return _applications.explain(problem, answer, verdict)
    assert isinstance(problem, ByHand)
    return _by_hand.explain(problem, verdict)
