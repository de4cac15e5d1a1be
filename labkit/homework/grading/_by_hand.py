"""Grading an answer that was worked by hand."""

from typing import Any

import numpy as np

from labkit.homework._problems import ByHand
from labkit.homework.grading._compare import numbers, same, shaped
from labkit.homework.grading._formatting import brief
from labkit.homework.grading._verdict import Finding, Message, Status


def examine(problem: ByHand, answer: Any) -> Finding:
    """Compare an answer with the right one. What is observed is the answer as an array."""
    if answer is None or answer is ...:
        what = "Put your answer in place of None, and run its cell."
        return Finding(Status.NOT_ATTEMPTED, Message(what, problem.hint))

    got = numbers(answer)
    if got is None:
        what = "The answer must be a number, a list of numbers, or a list of rows of one length."
        return Finding(Status.NOT_YET, Message(what, problem.hint, [f"got {brief(answer)}"]))

    expected = np.asarray(problem.answer(), np.float64)
    if same(got, expected, problem.tolerance):
        return Finding(Status.PASSED, Message(""))
    got = shaped(got, expected)
    message = Message("That is not the right value.", problem.hint, [f"got {brief(got)}"])
    return Finding(Status.NOT_YET, message, observed=got)
