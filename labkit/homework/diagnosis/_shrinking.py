"""Making a failing input as small and as plain as it can be while it fails in the same way."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from labkit.homework._dice import Dice, Roll
from labkit.homework._problems import Function
from labkit.homework.grading._limits import CONFIRMING_STEPS, Limit
from labkit.homework.grading._results import Result, attempt
from labkit.homework.grading._trials import drawn

Tape = list[Roll]

# The work is counted in steps, so that an answer gets the same message on every machine.
_BUDGET = 6_000_000
_DRAWING_COST = 5000
_JUDGING_COST = 5  # for each value of the input

_SMALL = 6  # a fixed case of so few values was chosen to show a mistake, and is left as it is


def smallest(
    problem: Function,
    answer: Any,
    failures: Sequence[Result],
    shows: Callable[[Result], bool | None],
) -> Result:
    """Return a small failure for which ``shows`` holds. It holds for all of ``failures``."""
    fixed = next((result for result in failures if result.trial.dice is None), None)
    rolled = next((result for result in failures if result.trial.dice), None)
    if fixed and (rolled is None or fixed.trial.size <= _SMALL):
        return fixed
    assert rolled is not None
    shrunk = _Shrinker(problem, answer, rolled, shows).run()
    return fixed if fixed and fixed.trial.size < shrunk.trial.size else shrunk


class _Shrinker:
    """Plays a failure's description with simpler and simpler tapes."""

    def __init__(
        self,
        problem: Function,
        answer: Any,
        failure: Result,
        shows: Callable[[Result], bool | None],
    ) -> None:
        self._problem = problem
        self._answer = answer
        self._shows = shows
        self._best = failure
        self._budget: float = _BUDGET
        self._tried: set[tuple[bytes, ...]] = set()
        own_steps = 0 if failure.outcome.is_stopped else failure.outcome.steps
        self._limit = Limit(10 * own_steps + CONFIRMING_STEPS)

    def run(self) -> Result:
        """Go over the tape again and again, until no roll on it can be made simpler."""
        before = None
        while self._best is not before:
            before = self._best
            position = 0
            while position < len(self._tape) and self._budget > 0:
                if not any(map(self._adopt, _simpler(self._tape, position))):
                    position += 1
        return self._best

    @property
    def _tape(self) -> Tape:
        assert self._best.trial.dice
        return self._best.trial.dice.tape

    def _adopt(self, tape: Tape) -> bool:
        """Make a tape's input the best one, if it is simpler and still fails in the same way."""
        key = tuple(roll.values.tobytes() for roll in tape)
        if key in self._tried or self._budget < 0:
            return False
        self._tried.add(key)
        self._budget -= _DRAWING_COST

        assert self._best.trial.draw
        dice = Dice(tape=tape)
        trial = drawn(self._problem, self._best.trial.draw, dice)
        if trial is None or _weight(dice.tape) >= _weight(self._tape):
            return False
        result = attempt(self._problem, self._answer, trial, self._limit)
        self._budget -= result.outcome.cost + _JUDGING_COST * trial.size
        if not (result.flaw and result.kind == self._best.kind and self._shows(result)):
            return False
        self._best = result
        return True


def _weight(tape: Tape) -> tuple[int, int]:
    """Return how far a tape is from the simplest: first by its sides, then by all its values."""
    sides = sum(int(roll.values) for roll in tape if roll.is_side)
    values = sum(int(np.abs(roll.values - roll.plainest).sum()) for roll in tape)
    return sides, values


def _simpler(tape: Tape, position: int) -> Iterator[Tape]:
    """Yield tapes on which one roll is simpler, the boldest first."""
    roll = tape[position]

    def with_values(values: Any) -> Tape:
        return [*tape[:position], replace(roll, values=np.asarray(values)), *tape[position + 1 :]]

    if roll.values.ndim > 0:
        yield from map(with_values, _plainer_arrays(roll))
        return
    value = int(roll.values)
    for cut in _halving(value - roll.plainest):
        shorter = with_values(value - cut)
        yield shorter
        if roll.is_side:  # that has cut the arrays at their ends, so try other stretches too
            for start in range(0, value - cut, cut)[:12]:
                for axis in 0, 1:
                    yield [_without(each, value, start, cut, axis) for each in shorter]


def _plainer_arrays(roll: Roll) -> Iterator[Any]:
    def changed(at: Any, new: Any) -> Any:
        values = roll.values.copy()
        values.flat[at] = new
        return values

    flat = roll.values.ravel()
    busy = np.flatnonzero(flat != roll.plainest)
    for count in _halving(len(busy)):
        for start in range(0, len(busy), count)[:16]:
            yield changed(busy[start : start + count], roll.plainest)
    if len(busy) > 16:  # too many to lower one by one
        commonest = np.bincount(flat - flat.min()).argmax() + flat.min()
        yield changed(busy, commonest)
        return
    for at in busy:
        for cut in _halving(int(flat[at]) - roll.plainest)[1:]:
            yield changed(at, flat[at] - cut)
        yield changed(at, roll.plainest + 1)


def _halving(distance: int) -> list[int]:
    """Return a distance, half of it, and so on down to 1.

    >>> _halving(11), _halving(-2)
    ([11, 5, 2, 1], [-2, -1])
    """
    sign = 1 if distance > 0 else -1
    return [sign * (abs(distance) >> k) for k in range(distance.bit_length())]


def _without(roll: Roll, length: int, start: int, count: int, axis: int) -> Roll:
    """Take a stretch out of an array, if it has this length along this axis or is a list."""
    axis = min(axis, roll.values.ndim - 1)
    if axis < 0 or roll.values.shape[axis] != length:
        return roll
    return replace(roll, values=np.delete(roll.values, slice(start, start + count), axis))
