"""Checks for the homework. A failed check says what went wrong, and never shows the solution.

>>> check("hw03.size-by-hand", [600, 902])  # doctest: +ELLIPSIS
Traceback (most recent call last):
labkit.homework.CheckFailed: hw03.size-by-hand: not yet. That is one too many each way.
...
"""

from typing import Any

from labkit._errors import UserError, suggestion
from labkit.homework import _by_hand, _catalog, _functions
from labkit.homework._problem import ByHand
from labkit.homework._words import points

__all__ = ["CheckFailed", "check", "problems", "progress"]

_standing: dict[str, str] = {}  # each problem's last result in this kernel


class CheckFailed(AssertionError):
    """The answer is not right yet. Jupyter shows the message alone, with no traceback."""

    def _render_traceback_(self) -> list[str]:
        return str(self).splitlines()


def check(problem: str, answer: Any) -> None:
    """Try a function, or an answer worked by hand, and raise ``CheckFailed`` unless it is right.

    A function is called on a few small inputs. What it prints meanwhile is not shown.
    """
    found = _catalog.find(problem)
    _standing[problem] = "not yet"  # stands if the student has to interrupt an endless loop
    if isinstance(found, ByHand):
        finding = _by_hand.examine(found, answer)
    else:
        finding = _functions.examine(found, answer)
    if finding is None:
        _standing[problem] = "passed"
        print(f"{problem}: passed ({points(found.points)}).")
        return
    _standing[problem] = "not yet" if finding.attempted else "not attempted"
    hint = f"Hint: {finding.hint or found.hint} See {found.see}."
    lines = [f"{problem}: {_standing[problem]}. {finding.what}", *finding.evidence, hint]
    raise CheckFailed("\n  ".join(lines))


def problems(homework: str | None = None) -> dict[str, int]:
    """Return the names and points of the problems in one set, such as "hw03", or in all.

    >>> problems("hw03")["hw03.convolve"]
    5
    """
    sets = _catalog.sets()
    if homework is not None and homework not in sets:
        near = suggestion(str(homework), sets) or f" There are: {', '.join(sets)}."
        raise UserError(f'"{homework}": no such homework set.{near}')
    chosen = sets if homework is None else [homework]
    return {name: p.points for each in chosen for name, p in _catalog.of(each).items()}


def progress(homework: str) -> None:
    """Print where each problem of a set stood at its last check, and the points so far."""
    worth = problems(homework)
    earned = {name: n * (_standing.get(name) == "passed") for name, n in worth.items()}
    width = max(map(len, worth))
    for name, n in worth.items():
        print(f"{name:{width}}  {earned[name]} of {n}  {_standing.get(name, 'not checked')}")
    print(
        f"{sum(earned.values())} of {points(sum(worth.values()))} from the checks. "
        "Written answers are marked by a reader."
    )
