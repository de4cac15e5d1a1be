"""What an answer must be before it is worth calling."""

import inspect
import sys
from collections.abc import Callable, Sequence
from typing import Any

from labkit.homework._problems import Problem
from labkit.homework.grading._verdict import Finding, Message, Status


def parameters(function: Callable[..., Any], count: int) -> list[str]:
    """Return the names of a function's first parameters, and made-up ones where it has none."""
    found = _signature(function)
    names = list(found.parameters)[:count] if found else []
    return names + [f"x{n + 1}" for n in range(len(names), count)]


def unusable(problem: Problem, answer: Any, names: Sequence[str]) -> Finding | None:
    """Return why something cannot be called with arguments of these names."""
    if answer is None or answer is ...:
        return Finding(Status.NOT_ATTEMPTED, Message("Give check your function.", problem.hint))
    if not callable(answer):
        what = f"This check needs a function, and was given a {type(answer).__name__}."
        hint = "give it the function's name, with no parentheses after it."
        return Finding(Status.NOT_YET, Message(what, hint))
    try:
        if found := _signature(answer):
            found.bind(*names)
    except TypeError:
        what = f"Your function must take ({', '.join(names)})."
        return Finding(Status.NOT_YET, Message(what, "keep the first line of the stub as it was."))
    return None


def unwritten(problem: Problem) -> Finding:
    """Return the finding for a function that is still the stub."""
    what = "Write your code in place of `raise NotImplementedError()`, and run its cell."
    return Finding(Status.NOT_ATTEMPTED, Message(what, problem.hint))


def _signature(function: Callable[..., Any]) -> inspect.Signature | None:
    try:
        if sys.version_info >= (3, 14):
            import annotationlib

            # Python now evaluates annotations on demand, and a student's may not be valid.
            return inspect.signature(function, annotation_format=annotationlib.Format.STRING)
        return inspect.signature(function)
    except ValueError:  # a built-in function, whose signature is not on record
        return None
