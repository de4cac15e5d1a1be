"""Runs inside a hand-in's kernel: before the student's cells, and after them for the verdicts."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from IPython import get_ipython

from labkit.homework import _catalog, _history, grading
from labkit.homework.grading._verdict import Status, Verdict

MIME = "application/vnd.labkit.verdict+json"

_last_functions: dict[str, Any] = {}  # that each answer's name has held
_BEST_FIRST = (Status.PASSED, Status.NOT_YET, Status.NOT_ATTEMPTED)


def prepare(variables: Sequence[str]) -> None:
    """Set the kernel up for a notebook whose answers have these names."""
    shell: Any = get_ipython()
    # Jupyter's own exit() ends the kernel only later, in some other cell.
    shell.user_ns.update(exit=sys.exit, quit=sys.exit)
    # A page shows still pictures only, whichever backend %matplotlib asks for.
    enable = shell.enable_matplotlib
    shell.enable_matplotlib = lambda gui=None: enable("inline")

    def note_functions(_result: object) -> None:
        for name in variables:
            if callable(shell.user_ns.get(name)):
                _last_functions[name] = shell.user_ns[name]

    shell.events.register("post_run_cell", note_functions)


def send_verdict(name: str, expressions: Sequence[str]) -> None:
    """Grade what a problem's answer is now, and send the verdict as this cell's last output."""
    variables = get_ipython().user_ns
    for variable, function in _last_functions.items():
        # As in "counts = counts(A)", a function's name may have been taken for a result.
        if variables.get(variable) is not None and not callable(variables[variable]):
            variables[variable] = function

    problem = _catalog.find(name)
    answers = []
    for expression in expressions:
        with suppress(Exception):  # it was never defined
            answers.append(eval(expression, variables))
    if not answers:  # it may have been checked by a loop, or under a name that is gone
        answers.append(_history.answers.get(name))

    verdicts = [grading.grade(name, problem, answer) for answer in answers]
    verdict = min(verdicts, key=lambda each: _BEST_FIRST.index(each.status))
    _send(status=verdict.status, points=verdict.points, remark=_remark(verdict, expressions[-1]))


def send_name() -> None:
    name = get_ipython().user_ns.get("MY_NAME")
    names = name if isinstance(name, list | tuple) else [name]  # of a group
    _send(name=", ".join(each.strip() for each in names if isinstance(each, str)))


def _remark(verdict: Verdict, variable: str) -> str:
    if verdict.status is Status.PASSED:
        return verdict.message.what
    earlier = _history.verdicts.get(verdict.problem)
    if earlier and earlier.status is Status.PASSED:
        return f"It passed its check, but a later cell changes `{variable}` or a helper of it."
    return ""


def _send(**facts: Any) -> None:
    get_ipython().display_pub.publish({MIME: facts})
