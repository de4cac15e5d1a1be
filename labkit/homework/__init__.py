"""Checks for the homework. A failed check says what went wrong, and never shows the solution.

>>> check("hw03.size-by-hand", [600, 902])  # doctest: +ELLIPSIS
Traceback (most recent call last):
labkit.homework.CheckFailed: hw03.size-by-hand: not yet. That is one too many each way.
...
"""

from typing import Any

from labkit._errors import UserError, suggestion
from labkit.arrays import as_count
from labkit.homework import _applications, _by_hand, _catalog, _functions, _quiet
from labkit.homework._applications import Example
from labkit.homework._problem import Application, ByHand, Finding, Function, Problem
from labkit.homework._words import points

__all__ = ["CheckFailed", "Example", "check", "example", "problems", "progress"]

_standing: dict[str, str] = {}  # each problem's last result in this kernel
_passed: dict[str, tuple[Any, str]] = {}  # and the last answer that passed, with its verdict


class CheckFailed(AssertionError):
    """The answer is not right yet. Jupyter shows the message alone, with no traceback."""

    def _render_traceback_(self) -> list[str]:
        return str(self).splitlines()


def check(problem: str, answer: Any) -> None:
    """Try a function, or an answer worked by hand, and raise ``CheckFailed`` unless it is right.

    A function is called on about fifty inputs of the check's own. If it fails, the message has the
    smallest of them as a call that you can paste, what it printed there, and often the faulty line.
    """
    print(_verdict(problem, answer))


def example(problem: str, seed: int = 0) -> Example:
    """Return an input for a set's application. Each ``seed`` gives one that the check lacks.

    >>> noisy, = example("hw04.restore").given
    >>> noisy.shape
    (96, 96)
    """
    if not isinstance(found := _catalog.find(problem), Application):
        raise UserError(
            f'"{problem}" is no application. Only the last problem of a set has examples.'
        )
    return _applications.example(found, as_count(seed, "seed", least=0))


def problems(homework: str | None = None) -> dict[str, int]:
    """Return the names and points of the problems in one set, such as "hw03", or in all.

    ``homework`` is the set's name, or None for all.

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
    every = problems(homework)
    waiting = [n for n in every if is_later(n) and n not in _standing]
    worth = {name: n for name, n in every.items() if name not in waiting}
    earned = {name: n * (_standing.get(name) == "passed") for name, n in worth.items()}
    width = max(map(len, worth))
    for name, n in worth.items():
        print(f"{name:{width}}  {earned[name]} of {n}  {_standing.get(name, 'not checked')}")
    print(
        f"{sum(earned.values())} of {points(sum(worth.values()))} from the checks. "
        "Written answers are marked by a reader."
    )
    for name in waiting:
        print(f"{name} counts once its check has run. Older copies of this set do not have it.")


def is_later(problem: str) -> bool:
    """For ``hand-in``: say whether older copies of a set lack this problem."""
    return _catalog.find(problem).is_later


def _verdict(problem: str, answer: Any, explain: bool = True) -> str:
    """Return the line for an answer that passes, or raise ``CheckFailed``."""
    found = _catalog.find(problem)
    _standing[problem] = "not yet"  # stands if the student interrupts the check
    with _quiet.checking():
        finding, remark = _examined(found, answer, explain)
    if finding is None:
        line = f"{problem}: passed ({points(found.points)}). {remark}".strip()
        _standing[problem], _passed[problem] = "passed", (answer, line)
        return line
    _standing[problem] = "not yet" if finding.attempted else "not attempted"
    hint = finding.hint or ("" if finding.is_exact else found.hint)
    last = f"Hint: {hint} " * bool(hint) + f"See {found.see}."
    lines = [f"{problem}: {_standing[problem]}. {finding.what}", *finding.evidence, last]
    raise CheckFailed("\n  ".join(lines))


def recheck(problem: str, answer: Any) -> None:
    """For ``hand-in``: print the verdict on a variable, unless a later cell has taken its name."""
    found = _catalog.find(problem)
    is_taken = isinstance(found, ByHand) or not (callable(answer) or isinstance(answer, tuple))
    if problem in _passed and (is_taken or _passed[problem][0] is answer):
        print(_passed[problem][1])  # the first may have been hidden, or followed by a wrong try
        return
    try:
        print(_verdict(problem, answer, explain=False))
    except CheckFailed as failure:
        print(str(failure).splitlines()[0])


def _examined(problem: Problem, answer: Any, explain: bool) -> tuple[Finding | None, str]:
    if isinstance(problem, Application):
        return _applications.examine(problem, answer)
    if isinstance(problem, Function):
        finding = _functions.examine(problem, answer, explain)
        return finding, "" if finding else _functions.remark(problem, answer)
    assert isinstance(problem, ByHand)
    return _by_hand.examine(problem, answer), ""
