"""The message for a function that fails: the most exact true statement, an input, and a line."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from labkit.homework import (
    _borrowing,
    _conditions,
    _exceptions,
    _inside,
    _mistakes,
    _search,
    _shrinking,
)
from labkit.homework._calls import ENDLESS, Limit, Outcome, Place
from labkit.homework._compare import same
from labkit.homework._problem import Finding, Function
from labkit.homework._program import Program, text
from labkit.homework._symptoms import Symptom, symptom
from labkit.homework._trials import NOT_RIGHT, Result, attempt, has_one_result, wrong_entries
from labkit.homework._words import brief, is_long, pasted, place

Look = tuple[Place, str]  # a line, and why it is quoted

_PRINTED_LINES = 8
_REMEMBERS = Finding(
    "Your function gives another result when it is called again with the same input.",
    "it keeps something from call to call, in a variable outside it, or draws random numbers.",
)


def plainly(problem: Function, answer: Any, failure: Result) -> Finding:
    """Return a failure as it is, with no diagnosis."""
    return Finding(failure.flaw or "", evidence=[_example(problem, answer, failure)], is_exact=True)


def explain(problem: Function, answer: Any, results: Sequence[Result]) -> Finding:
    """Return why an answer fails. From here on, only copies of it are run."""
    program = Program(answer)
    failed = [result for result in results if result.flaw]
    kind = Counter(result.kind for result in failed).most_common(1)[0][0]
    kind = failed[-1].kind if failed[-1].outcome.is_stopped else kind
    listed = _mistakes.recognized(problem, results) or _behind_wrapping(problem, program, results)
    seen = listed
    if not listed and kind == "numbers":
        seen = symptom(problem, results) or _conditions.condition(problem, results)
    alike = [r for r in failed if (listed or r.kind == kind) and (not seen or seen.shows(r))]
    if _remembers(problem, program, alike or failed):
        return replace(_REMEMBERS, evidence=[_example(problem, answer, failed[0])])
    shows = seen.shows if seen else lambda _: True
    shown = _shrinking.smallest(problem, program.copy(), alike or failed, shows)
    evidence = [_example(problem, answer, shown), *_details(problem, shown)]
    if listed:
        return Finding(listed.what, listed.hint, evidence, is_exact=True)

    if shown.outcome.error and not shown.outcome.is_stopped:
        when = _conditions.condition(problem, results)
        rare = (
            f"It passes {len(results) - len(failed)} of {len(results)} inputs: this one is special."
        )
        evidence += [when.what] if when else [rare] * (5 * len(failed) < len(results))
    cause, looks = _cause(problem, program, results, shown, seen)
    slips, joint = _search.slips(problem, program, results, shown)
    if slips and cause and cause.is_exact and not cause.hint:
        # An argument that is lost through a slip is beside the point.
        cause = Finding(seen.what, seen.hint) if seen else None
    if shown.kind == "ZeroDivisionError":
        slips = []  # an edit may only have turned it into a NaN that does no harm
    if not (cause or slips) and shown.got is not None:
        cause, looks = _suspicion(program, results, shown)
    if cause is None and shown.flaw != NOT_RIGHT:
        cause = Finding(shown.flaw or "")
    if cause is None and slips:
        cause = Finding(
            f"Your function is {'nearly right, but' if joint else 'wrong:'} {slips[0][1]}."
        )
    if cause is None:
        return replace(_last_resort(problem, failed), evidence=evidence)
    evidence = [line for line in evidence if line != cause.what]
    evidence += quoted(program, [(where, f"where {slip}") for where, slip in slips], looks, joint)
    is_guess = slips and not (looks or cause.is_exact)  # a symptom's hint, where the line is known
    return Finding(cause.what, "" if is_guess else cause.hint, evidence, is_exact=True)


def quoted(
    program: Program, slips: Sequence[Look], looks: Sequence[Look], joint: str = "And"
) -> list[str]:
    """Quote at most two lines: those with a slip, and the one at which something happened."""
    if looks:
        others = [look for look in looks if not (slips and _is_same_line(look[0], slips[0][0]))]
        slips, joint = [*slips[:1], *others], "And"
    starts = zip(("Look", joint), slips, strict=False)
    return [
        f"{start} at {program.where(where)}, {words}:  {text(where)}"
        for start, (where, words) in starts
        if text(where)
    ]


def raised(outcome: Outcome) -> tuple[Finding, list[Look]]:
    """Return an exception in plain words, and the line to look at."""
    if outcome.is_stopped:
        what, words = str(outcome.error), "which it never gets past"
    else:
        said = f"Your function raises {type(outcome.error).__name__}: {outcome.error}"[:300]
        what, words = _exceptions.explained(outcome) or said, "which raises that"
    has_line = outcome.place and not isinstance(outcome.error, RecursionError)
    return Finding(what), [(outcome.place, words)] if outcome.place and has_line else []


def printed(outcome: Outcome) -> list[str]:
    """Return the start of what a function printed."""
    lines = [f"  {line[:120]}" for line in outcome.printed.splitlines()]
    more = ["  ..."] * (len(lines) > _PRINTED_LINES)
    return ["It printed:", *lines[:_PRINTED_LINES], *more] if lines else []


def _cause(
    problem: Function,
    program: Program,
    results: Sequence[Result],
    shown: Result,
    seen: Symptom | None,
) -> tuple[Finding | None, list[Look]]:
    accident = None if shown.kind == "no numbers" else _inside.accident(program, shown)
    if accident and not (shown.outcome.error and not _is_cured_by_width(problem, program, shown)):
        return accident[0], [(accident[1], "where that happens")]
    if shown.outcome.error:
        return raised(shown.outcome)
    if _is_cured_by_width(problem, program, *[result for result in results if result.flaw]):
        what = "Your function is right on wider integers, so something in it wraps around in uint8"
        return Finding(f"{what}, or becomes float16.", "convert with .astype(float) first."), []
    if ignored := _conditions.unused(problem, program, results):
        return ignored, []
    return Finding(seen.what, seen.hint) if seen else None, []


def _suspicion(
    program: Program, results: Sequence[Result], shown: Result
) -> tuple[Finding | None, list[Look]]:
    """Return something that happens on the failing input, and is often but not always a fault."""
    negative = _inside.accident(program, shown, indices=True)
    passed = [result for result in results if not result.flaw and result.trial.size > 8][:5]
    harmless = sum(bool(_inside.accident(program, result, indices=True)) for result in passed)
    if negative and harmless < 3:
        return negative[0], [(negative[1], "where that happens")]
    if used := _borrowing.first_call(program.copy(), shown.trial.case):
        what = f"Your result rests on {used[0]}, whose conventions may not be this problem's."
        return Finding(what), [(used[1], "which calls it")]
    return None, []


def _widened(problem: Function, program: Program, result: Result) -> Result:
    case = [
        x.astype(int) if getattr(x, "dtype", None) == np.uint8 else x for x in result.trial.case
    ]
    limit = Limit(ENDLESS) if result.outcome.is_stopped else result.outcome.allowance
    return attempt(problem, program.copy(), replace(result.trial, case=tuple(case)), limit)


def _is_cured_by_width(problem: Function, program: Program, *failed: Result) -> bool:
    return not any(_widened(problem, program, result).flaw for result in failed)


def _behind_wrapping(
    problem: Function, program: Program, results: Sequence[Result]
) -> Symptom | None:
    """Find a listed mistake that wrapping in uint8 would hide."""
    has_bytes = any(getattr(x, "dtype", None) == np.uint8 for r in results for x in r.trial.case)
    if not has_bytes or results[-1].outcome.is_stopped:
        return None
    return _mistakes.recognized(problem, [_widened(problem, program, r) for r in results])


def _remembers(problem: Function, program: Program, failed: Sequence[Result]) -> bool:
    result, answer = failed[-1], program.copy()
    if result.got is None or not has_one_result(problem, result.trial):
        return False
    limit = result.outcome.allowance
    first, second = (attempt(problem, answer, result.trial, limit).got for _ in range(2))
    return first is not None and not same(first, second, problem.tolerance, result.trial.floor)


def _example(problem: Function, answer: Any, shown: Result) -> str:
    start, outcome = pasted(answer, problem.name, shown.trial.case), shown.outcome
    if outcome.error:
        said = " ".join(f"{type(outcome.error).__name__}: {outcome.error}".split())[:160]
        return f"{start}: {'does not end' if outcome.is_stopped else said}"
    if not has_one_result(problem, shown.trial):
        return f"{start}: got {brief(outcome.result)}"
    got = outcome.result if shown.got is None else shown.got  # a view must show on both sides
    return f"{start}: expected {brief(shown.trial.expected)}, got {brief(got)}"


def _details(problem: Function, shown: Result) -> list[str]:
    lines, wrong, expected = [], wrong_entries(problem, shown), shown.trial.expected
    if problem.judge and shown.got is not None:
        lines.append(shown.flaw or "")
    elif (
        wrong is not None
        and shown.got is not None
        and (is_long(expected) or brief(expected) == brief(shown.got))
    ):
        at = place(wrong)
        lines.append(f"first at {list(at)}: expected {expected[at]:z.9g}, got {shown.got[at]:z.9g}")
    return lines + printed(shown.outcome)


def _last_resort(problem: Function, failed: Sequence[Result]) -> Finding:
    """Say how much is wrong."""
    masks = [mask for r in failed if (mask := wrong_entries(problem, r)) is not None and mask.size]
    share = np.mean([mask.mean() for mask in masks]) if masks else 1
    if share > 0.5:
        return Finding(NOT_RIGHT, is_exact=True)
    what = f"Part of your result is right: where it fails, about {share:.0%} of it is wrong."
    return Finding(what, is_exact=True)


def _is_same_line(a: Place, b: Place) -> bool:
    return (a.code.co_filename, a.number) == (b.code.co_filename, b.number)
