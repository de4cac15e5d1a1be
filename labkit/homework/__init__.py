"""Checks for the homework. A failed check says what went wrong, and never shows the solution.

>>> check("hw03.size-by-hand", [600, 902])  # doctest: +ELLIPSIS
Traceback (most recent call last):
labkit.homework.CheckFailed: hw03.size-by-hand: not yet. That is one too many each way.
...

Students use ``check``, ``example`` and ``progress``. A set of problems is a file
``problems/NAME.py``, in which a list ``PROBLEMS`` holds a ``Function``, a ``ByHand`` or an
``Application`` for each problem.
"""

from typing import Any

from labkit._support._errors import UserError
from labkit.arrays import as_count
from labkit.homework import _catalog, _history, grading
from labkit.homework._dice import Dice
from labkit.homework._problems import Application, ByHand, Example, Function, Mistake, Problem
from labkit.homework.grading._formatting import points
from labkit.homework.grading._verdict import Message, Status, Verdict

__all__ = [
    "Application",
    "ByHand",
    "CheckFailed",
    "Dice",
    "Example",
    "Function",
    "Mistake",
    "check",
    "example",
    "problems",
    "progress",
]


class CheckFailed(AssertionError):
    """The answer is not right yet. Jupyter shows the message alone, with no traceback."""

    def _render_traceback_(self) -> list[str]:
        return str(self).splitlines()


def check(problem: str, answer: Any) -> None:
    """Try a function, or an answer worked by hand, and raise ``CheckFailed`` unless it is right.

    A function is called on about fifty inputs of the check's own. If it fails, the message has the
    smallest of them as a call that you can paste, what it printed there, and often the faulty line.
    """
    found = _catalog.find(problem)
    _history.answers[problem] = answer
    # This verdict stands if the student interrupts the check.
    _history.verdicts[problem] = Verdict(problem, Status.NOT_YET, 0, Message("It was interrupted."))

    verdict = grading.grade(problem, found, answer)
    _history.verdicts[problem] = verdict
    if verdict.status is Status.PASSED:
        print(f"{problem}: passed ({points(verdict.points)}). {verdict.message.what}".strip())
        return

    from labkit.homework import diagnosis  # a check that passes need not wait for this import

    message = diagnosis.explain(found, answer, verdict)
    raise CheckFailed(_written_out(found, verdict, message))


def example(problem: str, seed: int = 0) -> Example:
    """Return an input for a set's application. Each ``seed`` gives one that the check lacks.

    >>> noisy, = example("hw04.restore").given
    >>> noisy.shape
    (96, 96)
    """
    found = _catalog.find(problem)
    if not isinstance(found, Application):
        raise UserError(
            f'"{problem}" is no application. Only the last problem of a set has examples.'
        )
    return found._example(as_count(seed, "seed", least=0))


def problems(homework: str | None = None) -> dict[str, int]:
    """Return the names and points of the problems in the set ``homework``, or in all sets.

    >>> problems("hw03")["hw03.convolve"]
    5
    """
    chosen = list(_catalog.files()) if homework is None else [homework]
    return {name: found.points for each in chosen for name, found in _catalog.of(each).items()}


def progress(homework: str) -> None:
    """Print where each problem of a set stood at its last check, and the points so far."""
    worth = problems(homework)
    width = max(map(len, worth))
    total = 0
    for name in worth:
        verdict = _history.verdicts.get(name)
        earned = verdict.points if verdict else 0
        status = verdict.status if verdict else "not checked"
        print(f"{name:{width}}  {earned} of {worth[name]}  {status}")
        total += earned
    print(
        f"{total} of {points(sum(worth.values()))} from the checks. "
        "Written answers are marked by a reader."
    )


def _written_out(problem: Problem, verdict: Verdict, message: Message) -> str:
    """Return the text of a failed check: the cause, the evidence, and where to go from there."""
    lines = [f"{verdict.problem}: {verdict.status}. {message.what}", *message.evidence]
    advice = []
    if message.hint:
        advice.append(f"Hint: {message.hint}")
    if problem.see:
        advice.append(f"See {problem.see}.")
    if advice:
        lines.append(" ".join(advice))
    return "\n  ".join(lines)
