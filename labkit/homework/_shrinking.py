"""Making a failing input as small and as plain as it can be while it fails in the same way."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from labkit.homework._calls import ENDLESS, Limit
from labkit.homework._dice import Dice, Roll
from labkit.homework._problem import Function
from labkit.homework._trials import Result, attempt, drawn

_BUDGET = 6_000_000  # steps
_DRAW = 5000  # what drawing an input and judging a result cost, in steps

_SMALL = 6  # a fixed case of so few values was chosen to show a mistake, and is left as it is


def smallest(
    problem: Function,
    answer: Any,
    failures: Sequence[Result],
    shows: Callable[[Result], bool | None],
) -> Result:
    """Return a small failure for which ``shows`` holds. It holds for all of ``failures``."""
    fixed = next((result for result in failures if result.trial.dice is None), None)
    best = next((result for result in failures if result.trial.dice), None)
    if fixed and (best is None or fixed.trial.size <= _SMALL):
        return fixed
    assert best is not None
    steps = ENDLESS if best.outcome.is_stopped else 10 * best.outcome.steps + ENDLESS
    left, seen, before = _BUDGET, set(), None
    while best is not before and left > 0:
        before, n = best, 0
        while (dice := best.trial.dice) and (draw := best.trial.draw) and n < len(dice.tape):
            for tape in _simpler(dice.tape, n) if left > 0 else ():
                if (key := tuple(roll.values.tobytes() for roll in tape)) in seen:
                    continue
                seen.add(key)
                left -= _DRAW
                trial = drawn(problem, draw, Dice(tape=tape))
                if trial and trial.dice and _weight(trial.dice.tape) < _weight(dice.tape):
                    result = attempt(problem, answer, trial, Limit(steps))
                    left -= result.outcome.cost + 5 * trial.size
                    if result.flaw and result.kind == best.kind and shows(result):
                        best = result
                        break
                if left < 0:
                    break
            else:
                n += 1
    return fixed if fixed and fixed.trial.size < best.trial.size else best


def _weight(tape: Sequence[Roll]) -> tuple[int, int]:
    sides = sum(int(roll.values) for roll in tape if roll.is_side)
    return sides, sum(int(np.abs(roll.values - roll.plainest).sum()) for roll in tape)


def _simpler(tape: list[Roll], n: int) -> Iterator[list[Roll]]:
    """Yield tapes on which roll ``n`` is simpler, the boldest first."""
    roll = tape[n]

    def with_(values: Any) -> list[Roll]:
        return [*tape[:n], replace(roll, values=np.asarray(values)), *tape[n + 1 :]]

    if roll.values.ndim == 0:
        value = int(roll.values)
        for cut in _halving(value - roll.plainest):
            yield (shorter := with_(value - cut))
            for start in range(0, value - cut, cut)[:12] if roll.is_side else ():
                for axis in (0, 1):
                    yield [_without(each, value, start, cut, axis) for each in shorter]
        return
    flat = roll.values.ravel()
    busy = np.flatnonzero(flat != roll.plainest)
    for count in _halving(len(busy)):
        for start in range(0, len(busy), count)[:16]:
            yield with_(_set(roll.values, busy[start : start + count], roll.plainest))
    if len(busy) > 16:
        yield with_(_set(roll.values, busy, np.bincount(flat - flat.min()).argmax() + flat.min()))
        return
    for at in busy:
        for cut in _halving(int(flat[at]) - roll.plainest)[1:]:
            yield with_(_set(roll.values, at, flat[at] - cut))
        yield with_(_set(roll.values, at, roll.plainest + 1))


def _halving(distance: int) -> list[int]:
    """Return a distance, half of it, and so on down to 1.

    >>> _halving(11), _halving(-2)
    ([11, 5, 2, 1], [-2, -1])
    """
    return [int(np.sign(distance)) * (abs(distance) >> k) for k in range(distance.bit_length())]


def _without(roll: Roll, length: int, start: int, count: int, axis: int) -> Roll:
    """Take a stretch out of an array, if it has this length along this axis or is a list."""
    axis = min(axis, roll.values.ndim - 1)
    if axis < 0 or roll.values.shape[axis] != length:
        return roll
    return replace(roll, values=np.delete(roll.values, slice(start, start + count), axis))


def _set(values: Any, at: Any, new: Any) -> Any:
    values = values.copy()
    values.flat[at] = new
    return values
