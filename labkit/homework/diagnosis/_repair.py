"""Finding the faulty line: which small edit to the student's source makes every input pass?"""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from labkit.homework._copies import Program
from labkit.homework._problems import Function
from labkit.homework.diagnosis import _source
from labkit.homework.diagnosis._edits import Edit, Source
from labkit.homework.diagnosis._slips import HELPERS, Slip
from labkit.homework.grading._limits import Limit
from labkit.homework.grading._meter import Place
from labkit.homework.grading._results import Result, attempt
from labkit.homework.grading._trials import Trial, trials

# The work is counted in steps, so that an answer gets the same message on every machine.
_BUDGET = 16_000_000
_OVERDRAFT = _BUDGET / 3  # for finishing an edit that has passed so far
_COMPILING_COST = 4000
_JUDGING_COST = 1500

_RIVALS = 3  # so many kinds of slip after the first that fits may still name a second line
_RANKS = {slip: rank for rank, slip in enumerate(Slip)}


class FaultyLine(NamedTuple):
    place: Place
    kind: str
    """The kind of slip, in words that follow "where"."""


@dataclass(frozen=True)
class Repair:
    """The lines at which an edit helps. The edits themselves are never shown."""

    slips: Sequence[FaultyLine] = ()
    """At most two."""
    are_rivals: bool = False
    """Whether either of the two is enough, as opposed to both being needed."""
    is_complete: bool = True
    """Whether every input then passes, and not only most."""


class _Change(NamedTuple):
    function: Any
    edit: Edit

    @property
    def rank(self) -> int:
        return _RANKS[self.edit.slip]

    @property
    def place(self) -> Place:
        return Place(self.function.__code__, self.edit.line)

    def is_apart_from(self, other: "_Change") -> bool:
        if self.function is not other.function:
            return True
        return self.edit.end <= other.edit.start or other.edit.end <= self.edit.start


def search(problem: Function, program: Program, results: Sequence[Result], shown: Result) -> Repair:
    """Try single edits, then pairs, and then settle for one that mends most of the failures."""
    searcher = _Searcher(problem, program, results, shown)
    if not program.main or searcher.passes_unedited():
        return Repair()  # the fault is not in what the copy holds, but in a variable's state
    if found := searcher.single_edits():
        return Repair(_lines(found), are_rivals=True)
    if found := searcher.twin_edits() or searcher.two_edits():
        return Repair(_lines(found))
    if helpful := searcher.helpful:
        kind = f"{helpful.edit.slip}, though that is not the only fault"
        return Repair([FaultyLine(helpful.place, kind)], is_complete=False)
    return Repair()


def _lines(changes: Sequence[_Change]) -> list[FaultyLine]:
    lines: dict[Place, FaultyLine] = {}
    for change in changes:
        lines.setdefault(change.place, FaultyLine(change.place, change.edit.slip))
    return list(lines.values())


class _Searcher:
    def __init__(
        self, problem: Function, program: Program, results: Sequence[Result], shown: Result
    ) -> None:
        self.helpful: _Change | None = None
        """An edit that mends most failures, and breaks nothing."""

        self._problem = problem
        self._program = program
        self._budget: float = _BUDGET
        definitions = _source.definitions(program)
        self._sources = {function: Source(tree) for function, tree in definitions.items()}
        self._changes = self._possible_changes(shown)
        self._hopeful: list[_Change] = []  # those that mend some failures, but not all

        failed = [result.trial for result in results if result.flaw]
        self._failed = list(dict.fromkeys([shown.trial, *failed]))
        self._passed = [trial for trial in trials(problem) if trial not in self._failed]
        ended = [result for result in [*results, shown] if not result.outcome.error]
        self._steps = {result.trial: result.outcome.steps for result in ended}

    def passes_unedited(self) -> bool:
        return self._passes_all([], self._failed[:1])

    def single_edits(self) -> list[_Change]:
        """Return the likeliest edit that mends everything, and a rival on another line."""
        found: list[_Change] = []
        for change in self._changes:
            if self._budget < 0 or len(found) == 2:
                break
            if found and change.rank > found[0].rank + _RIVALS:
                break
            if found and change.place == found[0].place:
                continue
            mended = self._count_passes([change], self._failed)
            if mended == len(self._failed):
                if self._passes_all([change], self._passed):
                    found.append(change)
            elif mended > 0:
                self._hopeful.append(change)
        return found

    def twin_edits(self) -> list[_Change]:
        """Return two like edits on neighboring lines, as for the two loops over a picture."""
        alike: defaultdict[Any, list[_Change]] = defaultdict(list)
        for change in self._changes:
            if change.rank <= _RANKS[Slip.SWAP]:
                shape = "".join(letter for letter in change.edit.text if letter in "()[]*/<>=@")
                alike[change.function, change.edit.slip, shape].append(change)
        pairs = [
            [a, b]
            for group in alike.values()
            for a, b in itertools.combinations(group, 2)
            if abs(a.edit.line - b.edit.line) <= 1 and a.is_apart_from(b)
        ]
        pairs.sort(key=lambda pair: pair[0].edit.line != pair[1].edit.line)
        for pair in pairs[:400]:
            if self._budget > 0 and self._passes_all(pair, [*self._failed, *self._passed]):
                return pair
        return []

    def two_edits(self) -> list[_Change]:
        """Return two edits that mend everything, of which the first does good by itself."""
        sample = self._failed[:: 1 + len(self._failed) // 13]
        unmended: dict[_Change, list[Trial]] = {}
        for first in self._hopeful[:40]:
            if self._budget > 0 and self._passes_all([first], self._passed[:6]):
                unmended[first] = [each for each in sample if not self._passes_all([first], [each])]

        for first in sorted(unmended, key=lambda change: len(unmended[change]))[:3]:
            is_likely = first.rank < _RANKS[Slip.EXTRA]
            mends_most = len(sample) > 5 and len(unmended[first]) < len(sample) / 2
            is_candidate = is_likely and mends_most and not self.helpful
            if is_candidate and self._passes_all([first], self._passed[:30]):
                self.helpful = first

            order = list(dict.fromkeys([*unmended[first], *self._failed, *self._passed]))
            for second in self._changes:
                if self._budget < 0 or second.rank >= _RANKS[Slip.TURN]:
                    break
                if first.is_apart_from(second) and self._passes_all([first, second], order):
                    return [first, second]
        return []

    def _possible_changes(self, shown: Result) -> list[_Change]:
        """Return every edit of every function, the likeliest kinds first."""
        changes = [
            _Change(function, edit)
            for function, source in self._sources.items()
            for edit in source.edits()
        ]
        if shown.kind not in ("IndexError", "TypeError"):  # which a float as an index would raise
            changes = [change for change in changes if change.edit.slip is not Slip.WHOLE]
        return sorted(dict.fromkeys(changes), key=lambda change: change.rank)

    def _passes_all(self, changes: Sequence[_Change], order: Sequence[Trial]) -> bool:
        return self._count_passes(changes, order) == len(order)

    def _count_passes(self, changes: Sequence[_Change], order: Sequence[Trial]) -> int:
        """Return how many trials the edited answer passes before it fails one."""
        self._budget -= _COMPILING_COST
        try:
            answer = self._edited(changes)
        except Exception:  # not every edit is Python
            return 0
        for passed, trial in enumerate(order):
            result = attempt(self._problem, answer, trial, self._limit(changes, trial, passed))
            self._budget -= _JUDGING_COST + result.outcome.cost
            is_only_slow = result.outcome.is_stopped and trial.is_large and passed > 0
            if (result.flaw and not is_only_slow) or self._budget < -_OVERDRAFT:
                return passed
        return len(order)

    def _edited(self, changes: Sequence[_Change]) -> Any:
        new = {}
        for function, source in self._sources.items():
            if edits := [change.edit for change in changes if change.function is function]:
                new[function] = source.compiled(*edits)
        return self._program.copy(new, **HELPERS)

    def _limit(self, changes: Sequence[_Change], trial: Trial, passed: int) -> Limit:
        """Return the limit for an edited answer, from the steps that the real one took."""
        if any(change.edit.slip is Slip.SOON for change in changes):
            factor = 120  # the edit lets a loop run 100 times as long
        elif passed:
            factor = 30  # an edit that has mended something has earned the time to mend the rest
        else:
            factor = 5
        own_steps = self._steps.get(trial, 8000 * (1 + 3 * passed))
        return Limit(min(factor * own_steps + 10_000, _BUDGET / 5), seconds=3, bytes=30_000_000)
