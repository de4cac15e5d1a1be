"""Reading the difference: what all of an answer's wrong results have in common."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from labkit.homework._compare import same
from labkit.homework._likenesses import Likeness, likenesses
from labkit.homework._problem import Function
from labkit.homework._trials import Result, has_one_result, wrong_entries

Region = Callable[[Result], Any]  # a mask of entries

_EVIDENCE = 6  # so many entries must bear a symptom out
_CHANCE = 0.002  # faults that keep to a region must be less likely than this to do so by chance


@dataclass(frozen=True)
class Symptom:
    what: str
    shows: Callable[[Result], bool | None]
    hint: str = ""


def symptom(problem: Function, results: Sequence[Result]) -> Symptom | None:
    """Return the most exact statement that is true of every result."""
    usable = [r for r in results if r.got is not None and has_one_result(problem, r.trial)]
    if not (failed := [result for result in usable if result.flaw]):
        return None
    richest = max(failed, key=lambda result: len(np.unique(result.trial.expected)))
    assert richest.got is not None
    with np.errstate(all="ignore"):
        if len(failed) > 1 or richest.trial.expected.size >= _EVIDENCE:
            for likeness in likenesses(richest.got, richest.trial.expected):
                shows = partial(_is_like, problem, likeness)
                if all(map(shows, [richest, *usable])):
                    shows = partial(_is_like, problem, likeness, may_be_empty=False)
                    return Symptom(f"Your result {likeness.what}.", shows, likeness.hint)
        if any(wrong_entries(problem, result) is None for result in failed):
            return _of_shapes(usable)
        return _neglect(usable) or _of_places(problem, failed) or _of_values(failed)


def _is_like(
    problem: Function, likeness: Likeness, result: Result, may_be_empty: bool = True
) -> bool:
    try:
        with np.errstate(all="ignore"):
            got, expected = map(np.asarray, likeness.sides(result.got, result.trial.expected))
    except (ValueError, IndexError, TypeError):
        return False
    if got.size == expected.size == 0 or not (may_be_empty or result.trial.expected.any()):
        return may_be_empty  # true, but it shows nothing
    return same(got, expected, problem.tolerance, result.trial.floor)


def _of_shapes(results: Sequence[Result]) -> Symptom | None:
    def excess(result: Result) -> tuple[int, ...]:
        got, expected = np.shape(result.got), result.trial.expected.shape
        return tuple(np.subtract(got, expected).tolist()) if len(got) == len(expected) else ()

    if len(found := set(map(excess, results))) > 1 or not (extra := found.pop()):
        return None
    words = [
        f"{abs(n)} {piece}{'s' * (abs(n) > 1)} too {'many' if n > 0 else 'few'}"
        for n, piece in zip(
            extra, ["value"] if len(extra) == 1 else ["row", "column"], strict=False
        )
        if n
    ]
    what = f"Your result has the wrong shape: {' and '.join(words)}."
    return Symptom(what, lambda result: excess(result) == extra)


def _neglect(results: Sequence[Result]) -> Symptom | None:
    """Find an edge of the result that is never worked out, but stays the input or a constant."""

    def is_kept(region: Region, filling: Any, result: Result) -> bool:
        kept = result.trial.case[0] if filling is None else filling
        if np.shape(result.got) != result.trial.expected.shape:
            return False
        fits = filling is not None or np.shape(kept) == result.trial.expected.shape
        return fits and bool((result.got == kept)[region(result)].all())

    for words, region in reversed(_edges(results[-1].trial.expected.ndim).items()):
        for filling in None, 0, 255:
            shows = partial(is_kept, region, filling)
            if all(map(shows, results)):
                missed = sum(((r.got != r.trial.expected) & region(r)).sum() for r in results)
                if missed >= _EVIDENCE:
                    state = "unchanged" if filling is None else f"at {filling}, whatever the input"
                    return Symptom(f"Your function leaves {words} {state}.", shows)
    return None


def _of_places(problem: Function, failed: Sequence[Result]) -> Symptom | None:
    """Find a kind of entry to which the faults keep, while enough of the others are right."""

    def keeps_to(region: Region, result: Result) -> bool:
        wrong = wrong_entries(problem, result)
        return wrong is not None and not (wrong & ~region(result)).any()

    def is_input(result: Result) -> bool:
        first, wrong = result.trial.case[0], wrong_entries(problem, result)
        return np.shape(first) == wrong.shape and bool((result.got == first)[wrong].all())

    dimensions = failed[-1].trial.expected.ndim
    regions: dict[str, Region] = {
        "some values that come out as NaN, as 0 / 0 does,": lambda r: np.isnan(r.got),
        "some values that come out infinite": lambda r: np.isinf(r.got),
        "the negative values": lambda r: r.trial.expected < 0,
        "ties, where a pixel equals what it is compared with,": _ties,
        **_edges(dimensions),
        "entries that should be 0": lambda r: r.trial.expected == 0,
        "entries that should be 255": lambda r: r.trial.expected == 255,
    }
    for width in (2, 3, 4) if dimensions else ():
        words = f"entries within {width} of the {'border' if dimensions > 1 else 'two ends'}"
        regions[words] = partial(_rim, width)
    for words, region in regions.items():
        if all(keeps_to(region, result) for result in failed):
            chance = np.prod([region(r).mean() ** wrong_entries(problem, r).sum() for r in failed])
            if chance < _CHANCE:
                verb = "is" if words in _edges(dimensions) and " and " not in words else "are"
                kept = " There your result is still the input." * all(map(is_input, failed))
                return Symptom(f"Only {words} {verb} wrong.{kept}", partial(keeps_to, region))
    return None


def _of_values(failed: Sequence[Result]) -> Symptom | None:
    def is_off_by(step: int, result: Result) -> bool:
        is_alike = np.shape(result.got) == result.trial.expected.shape
        return is_alike and bool(np.isin(result.got - result.trial.expected, (0, step)).all())

    def has_grays(result: Result) -> bool:
        return not np.isin(result.got, (0, 255)).all()

    for step, way in (1, "high"), (-1, "low"):
        if len(failed) > 2 and all(is_off_by(step, result) for result in failed):
            what = f"Some of your values are 1 too {way}, and the rest is right."
            if all(np.isin([r.got, r.trial.expected], (0, 1)).all() for r in failed):
                what = f"Some of your values are {step > 0} where they should be {step < 0}."
            return Symptom(what, partial(is_off_by, step))
    is_binary = all(np.isin(result.trial.expected, (0, 255)).all() for result in failed)
    if is_binary and len(failed) > _EVIDENCE and any(map(has_grays, failed)):
        return Symptom("Your result holds values other than 0 and 255.", has_grays)
    return None


def _edges(dimensions: int) -> dict[str, Region]:
    """Return the edges of an array by name, the smallest first."""

    def edge(axes: tuple[int, ...], is_last: bool, result: Result) -> Any:
        index = np.indices(result.trial.expected.shape)
        return np.any([index[a] == index[a].max(initial=0) * is_last for a in axes], axis=0)

    def named() -> Iterator[tuple[str, Region]]:
        pieces = (
            {"entry": (0,)}
            if dimensions == 1
            else {"row": (0,), "column": (1,), "row and column": (0, 1)}
        )
        for piece, axes in pieces.items():
            for end in "first", "last":
                yield f"the {end} {piece}", partial(edge, axes, end == "last")
        yield "the first and last entry" if dimensions == 1 else "the border", partial(_rim, 1)

    return dict(named()) if dimensions in (1, 2) else {}


def _rim(width: int, result: Result) -> Any:
    mask = np.ones(result.trial.expected.shape, bool)
    mask[(slice(width, -width),) * mask.ndim] = False
    return mask


def _ties(result: Result) -> Any:
    first, *others = result.trial.case
    if np.shape(first) != result.trial.expected.shape:
        return np.zeros(result.trial.expected.shape, bool)
    return np.isin(first, [value for value in others if isinstance(value, int | float)])
