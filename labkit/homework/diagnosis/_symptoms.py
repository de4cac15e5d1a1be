"""Reading the difference: what all of an answer's wrong results have in common."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from labkit.homework._problems import Function
from labkit.homework.diagnosis._findings import Pattern
from labkit.homework.diagnosis._likenesses import Likeness, likenesses
from labkit.homework.grading._compare import same
from labkit.homework.grading._results import Result, wrong_entries

Region = Callable[[Result], Any]
"""Returns a mask of some entries of a result."""

_EVIDENCE = 6  # so many entries must bear a symptom out
_CHANCE = 0.002  # faults that keep to a region must be less likely than this to do so by chance


def symptom(problem: Function, results: Sequence[Result]) -> Pattern | None:
    """Return the most exact statement that is true of every result."""
    usable = [each for each in results if each.got is not None and each.trial.is_only_result]
    failures = [result for result in usable if result.flaw]
    if not failures:
        return None
    with np.errstate(all="ignore"):
        if found := _of_likeness(problem, usable, failures):
            return found
        if any(wrong_entries(problem, result) is None for result in failures):
            return _of_shapes(usable)
        return _of_neglected_edge(usable) or _of_places(problem, failures) or _of_values(failures)


def _of_likeness(
    problem: Function, results: Sequence[Result], failures: Sequence[Result]
) -> Pattern | None:
    """Find one change that turns every right result into the student's."""
    richest = max(failures, key=lambda result: len(np.unique(result.trial.expected)))
    if len(failures) == 1 and richest.trial.expected.size < _EVIDENCE:
        return None
    for likeness in likenesses(richest.got, richest.trial.expected):
        if all(_is_like(problem, likeness, result) for result in [richest, *results]):
            shows = partial(_is_like, problem, likeness, may_be_empty=False)
            return Pattern(f"Your result {likeness.what}.", shows, likeness.hint)
    return None


def _is_like(
    problem: Function, likeness: Likeness, result: Result, may_be_empty: bool = True
) -> bool:
    """Say whether a likeness holds. Of an empty or zero result, that shows nothing."""
    try:
        with np.errstate(all="ignore"):
            got, expected = map(np.asarray, likeness.sides(result.got, result.trial.expected))
    except (ValueError, IndexError, TypeError):  # it does not apply to a result of this shape
        return False
    if got.size == expected.size == 0:
        return may_be_empty
    if not (may_be_empty or result.trial.expected.any()):
        return False
    return same(got, expected, problem.tolerance, result.trial.floor)


def _of_shapes(results: Sequence[Result]) -> Pattern | None:
    """Find a shape that is always off by the same amount."""

    def excess(result: Result) -> tuple[int, ...]:
        got, expected = np.shape(result.got), result.trial.expected.shape
        return tuple(np.subtract(got, expected).tolist()) if len(got) == len(expected) else ()

    extra = excess(results[0])
    if not extra or any(excess(result) != extra for result in results):
        return None
    parts = []
    for count, piece in zip(
        extra, ["value"] if len(extra) == 1 else ["row", "column"], strict=False
    ):
        if count:
            plural = "s" if abs(count) > 1 else ""
            parts.append(f"{abs(count)} {piece}{plural} too {'many' if count > 0 else 'few'}")
    what = f"Your result has the wrong shape: {' and '.join(parts)}."
    return Pattern(what, lambda result: excess(result) == extra)


def _of_neglected_edge(results: Sequence[Result]) -> Pattern | None:
    """Find an edge of the result that is never worked out, but stays the input or a constant."""
    for words, edge in reversed(_edges(results[-1].trial.expected.ndim).items()):
        for filling in None, 0, 255:
            shows = partial(_is_left_alone, edge, filling)
            if not all(map(shows, results)):
                continue
            missed = sum(((each.got != each.trial.expected) & edge(each)).sum() for each in results)
            if missed >= _EVIDENCE:
                state = "unchanged" if filling is None else f"at {filling}, whatever the input"
                return Pattern(f"Your function leaves {words} {state}.", shows)
    return None


def _is_left_alone(region: Region, filling: int | None, result: Result) -> bool:
    """Say whether a region holds only the filling, or with None, only the first argument."""
    shape = result.trial.expected.shape
    kept = result.trial.case[0] if filling is None else np.full(shape, filling)
    if not np.shape(result.got) == np.shape(kept) == shape:
        return False
    return bool((result.got == kept)[region(result)].all())


def _of_places(problem: Function, failures: Sequence[Result]) -> Pattern | None:
    """Find a kind of entry to which the faults keep, while enough of the others are right."""

    def keeps_to(region: Region, result: Result) -> bool:
        is_wrong = wrong_entries(problem, result)
        return is_wrong is not None and not (is_wrong & ~region(result)).any()

    def chance(region: Region, result: Result) -> float:
        return region(result).mean() ** wrong_entries(problem, result).sum()

    def is_still_the_input(result: Result) -> bool:
        first, is_wrong = result.trial.case[0], wrong_entries(problem, result)
        return np.shape(first) == is_wrong.shape and bool((result.got == first)[is_wrong].all())

    dimensions = failures[-1].trial.expected.ndim
    for words, region in _regions(dimensions).items():
        if not all(keeps_to(region, result) for result in failures):
            continue
        if np.prod([chance(region, result) for result in failures]) < _CHANCE:
            is_singular = words in _edges(dimensions) and " and " not in words
            what = f"Only {words} {'is' if is_singular else 'are'} wrong."
            if all(map(is_still_the_input, failures)):
                what += " There your result is still the input."
            return Pattern(what, partial(keeps_to, region))
    return None


def _of_values(failures: Sequence[Result]) -> Pattern | None:
    """Find values that are off by one, or grays in what should be black and white."""

    def is_off_by(step: int, result: Result) -> bool:
        if np.shape(result.got) != result.trial.expected.shape:
            return False
        return bool(np.isin(result.got - result.trial.expected, (0, step)).all())

    def is_mask(result: Result) -> bool:
        return bool(np.isin([result.got, result.trial.expected], (0, 1)).all())

    def has_grays(result: Result) -> bool:
        return not np.isin(result.got, (0, 255)).all()

    for step, way in (1, "high"), (-1, "low"):
        if len(failures) > 2 and all(is_off_by(step, result) for result in failures):
            what = f"Some of your values are 1 too {way}, and the rest is right."
            if all(map(is_mask, failures)):
                what = f"Some of your values are {step > 0} where they should be {step < 0}."
            return Pattern(what, partial(is_off_by, step))

    is_binary = all(np.isin(result.trial.expected, (0, 255)).all() for result in failures)
    if is_binary and len(failures) > _EVIDENCE and any(map(has_grays, failures)):
        return Pattern("Your result holds values other than 0 and 255.", has_grays)
    return None


def _regions(dimensions: int) -> dict[str, Region]:
    """Return kinds of entry by name, the most telling first."""
    regions: dict[str, Region] = {
        "some values that come out as NaN, as 0 / 0 does,": lambda result: np.isnan(result.got),
        "some values that come out infinite": lambda result: np.isinf(result.got),
        "the negative values": lambda result: result.trial.expected < 0,
        "ties, where a pixel equals what it is compared with,": _ties,
        **_edges(dimensions),
        "entries that should be 0": lambda result: result.trial.expected == 0,
        "entries that should be 255": lambda result: result.trial.expected == 255,
    }
    if dimensions > 0:
        border = "border" if dimensions > 1 else "two ends"
        for width in 2, 3, 4:
            regions[f"entries within {width} of the {border}"] = partial(_rim, width)
    return regions


def _edges(dimensions: int) -> dict[str, Region]:
    """Return the edges of an array by name, the smallest first."""
    pieces: dict[str, tuple[int, ...]]
    if dimensions == 1:
        pieces, whole = {"entry": (0,)}, "the first and last entry"
    elif dimensions == 2:
        pieces, whole = {"row": (0,), "column": (1,), "row and column": (0, 1)}, "the border"
    else:
        return {}
    edges: dict[str, Region] = {}
    for piece, axes in pieces.items():
        edges[f"the first {piece}"] = partial(_edge, axes, 0)
        edges[f"the last {piece}"] = partial(_edge, axes, -1)
    edges[whole] = partial(_rim, 1)
    return edges


def _edge(axes: tuple[int, ...], index: int, result: Result) -> Any:
    mask = np.zeros(result.trial.expected.shape, bool)
    for axis in axes if mask.size else ():
        mask.swapaxes(0, axis)[index] = True
    return mask


def _rim(width: int, result: Result) -> Any:
    mask = np.ones(result.trial.expected.shape, bool)
    mask[(slice(width, -width),) * mask.ndim] = False
    return mask


def _ties(result: Result) -> Any:
    """Return where the first argument equals a number among the others, such as a threshold."""
    first, *others = result.trial.case
    if np.shape(first) != result.trial.expected.shape:
        return np.zeros(result.trial.expected.shape, bool)
    return np.isin(first, [value for value in others if isinstance(value, int | float)])
