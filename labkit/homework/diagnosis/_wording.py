"""The message for a cause: a failing input, what is notable about it, and the lines to look at."""

from labkit.homework.diagnosis import _conditions, _quoting
from labkit.homework.diagnosis._findings import Cause, Pointer
from labkit.homework.diagnosis._inquiry import Inquiry
from labkit.homework.grading._formatting import brief, first_index
from labkit.homework.grading._results import failing_call, wrong_entries
from labkit.homework.grading._verdict import Message

_RARE_FAILURE_SHARE = 0.2
_EASILY_COMPARED = 8  # entries; in a longer result, the first wrong one is pointed out


def message(inquiry: Inquiry, cause: Cause) -> Message:
    evidence = [
        failing_call(inquiry.name, inquiry.shown),
        _first_difference(inquiry),
        *_quoting.printed(inquiry.shown.outcome),
        _when_it_raises(inquiry),
        *_lines_to_look_at(inquiry, cause),
    ]
    hint = "" if cause.is_hint_a_guess and inquiry.repair.slips else cause.hint
    return Message(cause.what, hint, [line for line in evidence if line and line != cause.what])


def _first_difference(inquiry: Inquiry) -> str | None:
    """Say what is wrong with the result that is shown, where that is hard to see."""
    shown = inquiry.shown
    if shown.got is None:
        return None
    if inquiry.problem.judge:
        return shown.flaw
    is_wrong = wrong_entries(inquiry.problem, shown)
    expected = shown.trial.expected
    is_hard_to_see = expected.size > _EASILY_COMPARED or brief(expected) == brief(shown.got)
    if is_wrong is None or not is_hard_to_see:
        return None
    at = first_index(is_wrong)
    return f"first at {list(at)}: expected {expected[at]:z.9g}, got {shown.got[at]:z.9g}"


def _when_it_raises(inquiry: Inquiry) -> str | None:
    """Say which inputs lead to an exception."""
    outcome = inquiry.shown.outcome
    if inquiry.mistake or outcome.error is None or outcome.is_stopped:
        return None
    if condition := _conditions.condition(inquiry.problem, inquiry.results):
        return condition.what
    tried, failed = len(inquiry.results), len(inquiry.failures)
    if failed < _RARE_FAILURE_SHARE * tried:
        return f"It passes {tried - failed} of {tried} inputs: this one is special."
    return None


def _lines_to_look_at(inquiry: Inquiry, cause: Cause) -> list[str]:
    """Quote the lines that have a slip, and the one at which something happened."""
    main = inquiry.program.main if inquiry.program else None
    slips = [Pointer(slip.place, f"where {slip.kind}") for slip in inquiry.repair.slips]
    if not cause.pointers:
        return _quoting.quoted(main, slips, "Or" if inquiry.repair.are_rivals else "And")
    pointers = slips[:1]
    for pointer in cause.pointers:
        if not (slips and _is_same_line(pointer, slips[0])):
            pointers.append(pointer)
    return _quoting.quoted(main, pointers)


def _is_same_line(a: Pointer, b: Pointer) -> bool:
    return a.place.code.co_filename == b.place.code.co_filename and a.place.number == b.place.number
