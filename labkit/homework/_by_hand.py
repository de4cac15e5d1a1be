"""Examining an answer that was worked by hand."""

from typing import Any

import numpy as np

from labkit.homework._compare import differences, numbers, same, shaped
from labkit.homework._problem import ByHand, Finding
from labkit.homework._words import brief, place, wrong_shape


def examine(problem: ByHand, answer: Any) -> Finding | None:
    """Return what is wrong with an answer. The expected one is the solution, and is not shown."""
    if answer is None or answer is ...:
        return Finding("Put your answer in place of None, and run its cell.", attempted=False)
    got, expected = numbers(answer), np.asarray(problem.answer(), np.float64)
    if got is None:
        return Finding(
            "The answer must be a number, a list of numbers, or a list of rows of one length.",
            evidence=[f"got {brief(answer)}"],
        )
    if same(got, expected, problem.tolerance):
        return None
    got = shaped(got, expected)
    evidence = [f"got {brief(got)}"]
    for mistake in problem.mistakes:
        if any(same(got, numbers(wrong), problem.tolerance) for wrong in mistake.wrong):
            return Finding(mistake.what, mistake.hint, evidence)
    if same(got.T, expected, problem.tolerance):
        return Finding("Your answer is transposed.", "the row comes first.", evidence)
    if got.shape != expected.shape:
        what = wrong_shape(got.shape, expected.shape, "answer")
        return Finding(what, evidence=evidence)
    if expected.ndim == 0:
        return Finding("That is not the right value.", evidence=evidence)
    wrong = differences(got, expected, problem.tolerance)
    what = f"{(~wrong).sum()} of your {wrong.size} entries are right."
    return Finding(f"{what} The first wrong one is at {list(place(wrong))}.", evidence=evidence)
