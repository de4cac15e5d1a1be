"""The diagnosis of a function: its steps, and the rules that name a cause, the most exact first."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from labkit.homework.diagnosis import _arithmetic, _conditions, _exceptions, _wording
from labkit.homework.diagnosis._findings import Cause, Pointer
from labkit.homework.diagnosis._inquiry import Inquiry
from labkit.homework.grading import _borrowing
from labkit.homework.grading._compare import same
from labkit.homework.grading._results import NOT_RIGHT, attempt, wrong_entries
from labkit.homework.grading._verdict import Message


def messages(inquiry: Inquiry, load_answer: Callable[[], Any]) -> Iterator[Message]:
    """Yield better and better messages. Each step runs riskier code than the one before it."""
    # No code of the student's has run yet.
    yield _wording.message(inquiry, _first_cause(inquiry))

    # Copies of the answer run.
    answer = load_answer()
    if answer is None or not inquiry.adopt(answer):
        return
    if cause := _unrepeatable(inquiry):  # then no further run would tell anything
        yield _wording.message(inquiry, cause)
        return
    inquiry.shrink()
    cause = _first_cause(inquiry)
    yield _wording.message(inquiry, cause)

    # Edited copies run. For a division by zero, an edit might only turn it into a harmless NaN.
    if not cause.is_complete and inquiry.shown.kind != "ZeroDivisionError":
        inquiry.search_repair()
        if inquiry.repair.slips:
            yield _wording.message(inquiry, _first_cause(inquiry))


def _first_cause(inquiry: Inquiry) -> Cause:
    rules = (
        _listed_mistake,
        _lost_in_arithmetic,
        _exception,
        _right_on_wider_integers,
        _ignored_argument,
        _shared_pattern,
        _negative_index,
        _library_convention,
        _evident_flaw,
        _slip,
    )
    for rule in rules:
        if cause := rule(inquiry):
            return cause
    return _share_that_is_wrong(inquiry)


def _unrepeatable(inquiry: Inquiry) -> Cause | None:
    assert inquiry.program
    failure = inquiry.typical_failures()[-1]
    if failure.got is None or not failure.trial.is_only_result:
        return None
    answer, limit = inquiry.program.copy(), failure.outcome.allowance
    first = attempt(inquiry.problem, answer, failure.trial, limit).got
    second = attempt(inquiry.problem, answer, failure.trial, limit).got
    if first is None or same(first, second, inquiry.problem.tolerance, failure.trial.floor):
        return None
    return Cause(
        "Your function gives another result when it is called again with the same input.",
        "it keeps something from call to call, in a variable outside it, or draws random numbers.",
        is_complete=True,
    )


def _listed_mistake(inquiry: Inquiry) -> Cause | None:
    if inquiry.mistake is None:
        return None
    return Cause(inquiry.mistake.what, inquiry.mistake.hint, is_complete=True)


def _lost_in_arithmetic(inquiry: Inquiry) -> Cause | None:
    """An overflow or a lost fraction, seen in a watched run."""
    shown = inquiry.shown
    if inquiry.program is None or shown.kind == "no numbers":
        return None
    loss = _arithmetic.watched(inquiry.program, shown).loss
    if loss and shown.outcome.error and inquiry.widened(shown).flaw:
        return None  # the exception does not come from the loss
    return loss


def _exception(inquiry: Inquiry) -> Cause | None:
    outcome = inquiry.shown.outcome
    return _exceptions.cause(outcome) if outcome.error else None


def _right_on_wider_integers(inquiry: Inquiry) -> Cause | None:
    if inquiry.program is None or any(inquiry.widened(each).flaw for each in inquiry.failures):
        return None
    return Cause(
        "Your function is right on wider integers, so something in it wraps around in uint8, "
        "or becomes float16.",
        "convert with .astype(float) first.",
        is_hint_a_guess=True,
    )


def _ignored_argument(inquiry: Inquiry) -> Cause | None:
    if inquiry.program is None:
        return None
    cause = _conditions.ignored_argument(inquiry.problem, inquiry.program, inquiry.results)
    if cause and inquiry.repair.slips and not cause.hint:
        return None  # an argument that is lost through a slip is beside the point
    return cause


def _shared_pattern(inquiry: Inquiry) -> Cause | None:
    if inquiry.pattern is None:
        return None
    return Cause(inquiry.pattern.what, inquiry.pattern.hint, is_hint_a_guess=True)


def _needs_a_suspect(inquiry: Inquiry) -> bool:
    """Say whether it is worth naming something that is often, but not always, a fault."""
    return inquiry.shown.got is not None and not inquiry.repair.slips


def _negative_index(inquiry: Inquiry) -> Cause | None:
    program = inquiry.program
    if program is None or not _needs_a_suspect(inquiry):
        return None
    cause = _arithmetic.watched(program, inquiry.shown).negative_index
    if cause is None:
        return None
    # The index may be meant, if it also occurs where the answer is right.
    passed = [result for result in inquiry.results if not result.flaw and result.trial.size > 8]
    harmless = [each for each in passed[:5] if _arithmetic.watched(program, each).negative_index]
    return cause if len(harmless) < 3 else None


def _library_convention(inquiry: Inquiry) -> Cause | None:
    if inquiry.program is None or not _needs_a_suspect(inquiry):
        return None
    _, calls = _borrowing.library_calls(inquiry.program.copy(), inquiry.shown.trial.case)
    if not calls:
        return None
    what = f"Your result rests on {calls[0].name}, whose conventions may not be this problem's."
    return Cause(what, pointers=[Pointer(calls[0].place, "which calls it")])


def _evident_flaw(inquiry: Inquiry) -> Cause | None:
    """What grading has already seen, such as a wrong shape."""
    flaw = inquiry.shown.flaw
    return Cause(flaw) if flaw and flaw != NOT_RIGHT else None


def _slip(inquiry: Inquiry) -> Cause | None:
    repair = inquiry.repair
    if not repair.slips:
        return None
    start = "nearly right, but" if repair.is_complete else "wrong:"
    return Cause(f"Your function is {start} {repair.slips[0].kind}.")


def _share_that_is_wrong(inquiry: Inquiry) -> Cause:
    masks = [wrong_entries(inquiry.problem, failure) for failure in inquiry.failures]
    shares = [mask.mean() for mask in masks if mask is not None and mask.size]
    share = np.mean(shares) if shares else 1
    if share > 0.5:
        return Cause(NOT_RIGHT)
    return Cause(f"Part of your result is right: where it fails, about {share:.0%} of it is wrong.")
