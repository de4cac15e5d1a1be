"""All that is known about one failing function. The rules read it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from labkit.homework._copies import Program
from labkit.homework._problems import Function
from labkit.homework.diagnosis import _conditions, _mistakes, _repair, _shrinking, _symptoms
from labkit.homework.diagnosis._findings import Pattern
from labkit.homework.grading._limits import CONFIRMING_STEPS, Limit
from labkit.homework.grading._results import Result, attempt


class Inquiry:
    """It starts from the real function's results. Each method is a step that adds to those."""

    def __init__(self, problem: Function, name: str, results: Sequence[Result]) -> None:
        self.problem = problem
        self.name = name
        """The name by which the student calls the answer."""
        self.results = results
        self.failures = [result for result in results if result.flaw]

        self.mistake = _mistakes.recognized(problem, results)
        """The listed mistake that gives the same results, if there is one."""
        self.pattern = self.mistake or self._shared_pattern()
        """That, or else whatever the failures have in common."""
        self.shown = self.typical_failures()[0]
        """The failure that the message shows."""
        self.program: Program | None = None
        """The answer's code, once copies of it can be run."""
        self.repair = _repair.Repair()
        """The lines at which a small edit mends the answer."""

    def typical_failures(self) -> list[Result]:
        """Return the failures of the main kind that show the pattern, the smallest first."""
        typical = self.failures
        if not self.mistake:
            kind = self._main_kind()
            typical = [result for result in typical if result.kind == kind]
        return [result for result in typical if self._shows_pattern(result)] or self.failures

    def adopt(self, answer: Any) -> bool:
        """Take the answer's code, unless a copy of it raises an error that the real one did not.

        A copy runs in an empty folder and may change no file, and some answers need more.
        """
        program = Program(answer)
        again = attempt(self.problem, program.copy(), self.shown.trial, _limit_for(self.shown))
        if again.outcome.error and again.kind != self.shown.kind:
            return False
        self.program = program
        if not self.mistake and (hidden := self._mistake_behind_wrapping()):
            self.mistake = self.pattern = hidden
        return True

    def shrink(self) -> None:
        """Replace the failure that is shown by a smaller one."""
        assert self.program
        typical, answer = self.typical_failures(), self.program.copy()
        self.shown = _shrinking.smallest(self.problem, answer, typical, self._shows_pattern)

    def search_repair(self) -> None:
        assert self.program
        self.repair = _repair.search(self.problem, self.program, self.results, self.shown)

    def widened(self, result: Result) -> Result:
        """Try a copy of the answer again, with each ``uint8`` argument in wide integers."""
        assert self.program
        case = tuple(x.astype(int) if _is_uint8(x) else x for x in result.trial.case)
        trial = replace(result.trial, case=case)
        return attempt(self.problem, self.program.copy(), trial, _limit_for(result))

    def _main_kind(self) -> str:
        last = self.failures[-1]
        if last.outcome.is_stopped:  # which has ended the trials, and so can occur only once
            return last.kind
        return Counter(result.kind for result in self.failures).most_common(1)[0][0]

    def _shared_pattern(self) -> Pattern | None:
        if self._main_kind() != "numbers":
            return None
        symptom = _symptoms.symptom(self.problem, self.results)
        return symptom or _conditions.condition(self.problem, self.results)

    def _shows_pattern(self, result: Result) -> bool | None:
        return self.pattern is None or self.pattern.shows(result)

    def _mistake_behind_wrapping(self) -> Pattern | None:
        """Find a listed mistake that wrapping around in uint8 would hide."""
        arguments = (x for result in self.results for x in result.trial.case)
        if not any(map(_is_uint8, arguments)) or self.results[-1].outcome.is_stopped:
            return None
        return _mistakes.recognized(self.problem, [*map(self.widened, self.results)])


def _limit_for(result: Result) -> Limit:
    """Return the limit for running the same input again."""
    return Limit(CONFIRMING_STEPS) if result.outcome.is_stopped else result.outcome.allowance


def _is_uint8(value: Any) -> bool:
    return getattr(value, "dtype", None) == np.uint8
