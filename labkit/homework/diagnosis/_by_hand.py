"""Where an answer that was worked by hand goes wrong. The right one is never shown."""

from dataclasses import replace

import numpy as np

from labkit.homework._problems import ByHand
from labkit.homework.grading._compare import differences, numbers, same
from labkit.homework.grading._formatting import first_index, wrong_shape
from labkit.homework.grading._verdict import Message, Verdict


def explain(problem: ByHand, verdict: Verdict) -> Message:
    got, message = verdict.observed, verdict.message
    for mistake in problem.mistakes:
        if any(same(got, numbers(wrong), problem.tolerance) for wrong in mistake.wrong):
            return replace(message, what=mistake.what, hint=mistake.hint)

    expected = np.asarray(problem.answer(), np.float64)
    if same(got.T, expected, problem.tolerance):
        return replace(message, what="Your answer is transposed.", hint="the row comes first.")
    if got.shape != expected.shape:
        return replace(message, what=wrong_shape(got.shape, expected.shape, "answer"))
    if expected.ndim == 0:
        return message
    is_wrong = differences(got, expected, problem.tolerance)
    what = f"{(~is_wrong).sum()} of your {is_wrong.size} entries are right."
    what += f" The first wrong one is at {list(first_index(is_wrong))}."
    return replace(message, what=what)
