"""Ways in which a wrong result can come from the right one: cut, turned, scaled, rounded."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from labkit.arrays import Floats, round_half_away

Sides = tuple[Any, Any]

_CLIPS = {
    "to 0..255": (0, 255),
    "at 0": (0, None),
    "at 255": (None, 255),
    "to -128..127": (-128, 127),
    "to -1..1": (-1, 1),
}
_ENDS = {"last": np.s_[:-1], "first": np.s_[1:], "first and last": np.s_[1:-1]}
_DIRECTIONS = (("down", "up"), ("to the right", "to the left"))


class Likeness(NamedTuple):
    what: str
    """Words that follow "Your result"."""
    sides: Callable[[Floats, Floats], Sides]
    """Turns the student's result and the right one into two arrays that are equal if it holds."""
    hint: str = ""


def likenesses(got: Floats, expected: Floats) -> Iterator[Likeness]:
    """Yield what one example suggests, the most exact first."""
    hint = "the first index is the row, and the second the column."
    yield _changed("is transposed", np.transpose, hint)
    yield from _cuts(expected.ndim)
    if got.shape != expected.shape:
        yield from _other_lengths(expected.ndim)
        return
    yield from _reversals(expected.ndim)
    if (expected % 1).any():
        yield from _roundings()
    yield from _lost_ranges()
    if np.isfinite(got).all():
        yield from _gains_and_offsets(got, expected)


def _changed(what: str, change: Callable[[Floats], Any], hint: str = "") -> Likeness:
    """Return the likeness of a result that is the right one after some change."""
    return Likeness(what, lambda got, expected: (got, change(expected)), hint)


def _cuts(dimensions: int) -> Iterator[Likeness]:
    def either_way(words: str, kept: tuple[slice, ...]) -> Iterator[Likeness]:
        yield _changed(f"lacks its {words}, and the others are right", lambda x: x[kept])
        yield Likeness(
            f"has an extra {words}, and the others are right",
            lambda got, expected: (got[kept], expected),
        )

    piece = "value" if dimensions == 1 else "row"
    for ends, rest in _ENDS.items():
        yield from either_way(f"{ends} {piece}", (rest,))
        yield from either_way(f"{ends} column", (slice(None), rest))
        yield from either_way(f"{ends} row and column", (rest, rest))


def _other_lengths(dimensions: int) -> Iterator[Likeness]:
    yield _changed("is flattened into one row, but its values are right", np.ravel)
    yield Likeness(
        "stops early, and is right as far as it goes",
        lambda got, expected: (got, _start_of(expected, got.shape)),
    )
    yield Likeness(
        "is right, but then goes on too long",
        lambda got, expected: (_start_of(got, expected.shape), expected),
    )
    pieces = "rows" if dimensions > 1 else "values"
    yield Likeness(f"leaves some {pieces} out, and the others are right", _nearest_rows)
    yield Likeness(
        f"has all the right {pieces}, and some more",
        lambda got, expected: _nearest_rows(expected, got),
    )


def _reversals(dimensions: int) -> Iterator[Likeness]:
    yield _changed("is negated: every sign is the wrong one", np.negative)
    yield _changed("has lost its signs", np.abs)
    yield _changed("is inverted: it is 255 minus the right one", lambda x: 255 - x)
    hint = "gray levels are 0..255 here."
    yield _changed("runs over 0..1 in place of 0..255", lambda x: x / 255, hint)
    if dimensions == 2:
        yield _changed("is mirrored left to right", np.fliplr)
        yield _changed("is mirrored upside down", np.flipud)
    yield _changed("is mirrored: it runs backward", np.flip)


def _roundings() -> Iterator[Likeness]:
    hint = "a copy of a uint8 array is still uint8. Use .astype(float), or np.zeros."
    cut = partial(_rounded, digits=0, below=1, above=0)
    yield Likeness("is cut to whole numbers, as in an integer array", cut, hint)
    for digits in range(5):
        precision = f"{digits} decimals" if digits else "whole numbers"
        rounded = partial(_rounded, digits=digits, below=0.5, above=0.5)
        yield Likeness(f"is rounded to {precision}, and should not be", rounded)


def _rounded(got: Floats, expected: Floats, digits: int, below: float, above: float) -> Sides:
    """Compare a result whose magnitude may lie so many units of its last digit below or above."""
    excess = (got - expected) * np.sign(expected) * 10**digits
    is_within = (-below - 1e-4 < excess) & (excess < above + 1e-4) & (abs(got - expected) < 1.01)
    fits = is_within & (got == got.round(digits))
    return np.where(fits, expected, np.nan), expected


def _lost_ranges() -> Iterator[Likeness]:
    def after_any_rounding(
        what: str, change: Callable[[Floats], Any], hint: str = ""
    ) -> Iterator[Likeness]:
        yield _changed(what, change, hint)
        yield _changed(what, lambda x: change(np.trunc(x)), hint)
        yield _changed(what, lambda x: change(round_half_away(x)), hint)

    what = "wraps around in uint8, where 200 + 100 is 44 and 3 - 5 is 254"
    yield from after_any_rounding(what, lambda x: x % 256, "keep it in a float array.")
    for span, (low, high) in _CLIPS.items():
        clip = partial(np.clip, a_min=low, a_max=high)
        yield from after_any_rounding(f"is clipped {span}, and should not be", clip)


def _gains_and_offsets(got: Floats, expected: Floats) -> Iterator[Likeness]:
    yield _changed("is all zeros", np.zeros_like)
    offset = float(np.mean(got - expected))
    way = "high" if offset > 0 else "low"
    yield _changed(f"is offset: every value is {abs(offset):.4g} too {way}", lambda x: x + offset)
    gain = _gain(got, expected)
    yield _changed(f"is scaled: it is {gain:.4g} times the right one", lambda x: gain * x)

    if len(np.unique(expected)) <= 3:  # so few values would fit the looser likenesses by chance
        return
    if expected.ndim < 3:
        shifts = itertools.product((0, 1, -1, 2, -2), repeat=expected.ndim)
        yield from (_shifted(shift) for shift in shifts if any(shift))
    yield Likeness(
        "has the right values, in the wrong order",
        lambda got, expected: (np.sort(got, axis=None), np.sort(expected, axis=None)),
    )
    yield Likeness(
        "is scaled, by a factor that changes with the input",
        lambda got, expected: (got, _gain(got, expected) * expected),
    )
    yield Likeness(
        "is offset, by an amount that changes with the input",
        lambda got, expected: (got - np.mean(got - expected), expected),
    )


def _shifted(shift: tuple[int, ...]) -> Likeness:
    moves = []
    for steps, (forward, backward) in zip(shift, _DIRECTIONS[-len(shift) :], strict=True):
        if steps:
            moves.append(f"{abs(steps)} {forward if steps > 0 else backward}")

    def overlap(steps: int) -> slice:
        return slice(steps, None) if steps >= 0 else slice(None, steps)

    to = tuple(overlap(steps) for steps in shift)
    source = tuple(overlap(-steps) for steps in shift)
    what = f"is shifted, by {' and '.join(moves)}"
    return Likeness(what, lambda got, expected: (got[to], expected[source]))


def _start_of(large: Floats, shape: tuple[int, ...]) -> Floats:
    return large[tuple(map(slice, shape))]


def _nearest_rows(few: Floats, many: Floats) -> Sides:
    """Pair each row of ``few`` with the nearest of ``many``."""
    if few.shape[1:] != many.shape[1:] or len(few) > len(many) or len(many) > 300:
        raise ValueError("These cannot be paired.")
    distances = np.abs(few[:, None] - many).reshape(len(few), len(many), -1).max(axis=2)
    return few, many[distances.argmin(axis=1)]


def _gain(got: Floats, expected: Floats) -> float:
    """Return the factor that brings the right result nearest to the student's."""
    return float(np.vdot(got, expected) / (np.vdot(expected, expected) or 1))
