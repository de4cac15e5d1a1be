"""Noticing that an answer leaves its work to the course's own code, or to another library."""

import functools
import inspect
import sys
from collections.abc import Callable, Sequence
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from labkit.homework import _catalog
from labkit.homework._ownership import is_own
from labkit.homework._problems import Application, Function
from labkit.homework.grading import _calls
from labkit.homework.grading._calls import Outcome
from labkit.homework.grading._compare import numbers
from labkit.homework.grading._limits import SMALL_INPUT
from labkit.homework.grading._meter import Place
from labkit.homework.grading._trials import trials
from labkit.homework.grading._verdict import Finding, Message, Status

_LIBRARIES = {
    "scipy": "SciPy",
    "skimage": "scikit-image",
    "sklearn": "scikit-learn",
    "PIL": "Pillow",
}
# These are tools, as NumPy's are, and do no problem's job.
_TOOLS = ("scipy.special", "scipy.signal.windows", "scipy.fft._basic", "scipy.linalg._basic.lstsq")


class LibraryCall(NamedTuple):
    """A call that the student's code makes of another library."""

    name: str
    place: Place
    returned: Any


def refusal(problem: Function | Application, answer: Any, outcome: Outcome) -> Finding | None:
    """Refuse an answer that is one of labkit's functions, or has called a forbidden one."""
    name = None if outcome.error else _borrowed(problem, answer, outcome)
    if name is None:
        return None
    what = f"That is labkit's own {name}, and this problem asks for yours."
    hint = "write it with loops or NumPy, and then compare the two."
    return Finding(Status.NOT_YET, Message(what, hint))


def _borrowed(problem: Function | Application, answer: Any, outcome: Outcome) -> str | None:
    if str(getattr(answer, "__module__", "")).startswith("labkit."):
        return str(getattr(answer, "__name__", type(answer).__name__))
    forbidden, is_set_forbidden = _off_limits(problem)
    for code in outcome.library_code:
        if id(code) in forbidden:
            return code.co_name
        if is_set_forbidden and _catalog.is_set_file(code.co_filename):
            return "solution"
    return None


@functools.cache
def _off_limits(problem: Function | Application) -> tuple[set[int], bool]:
    """Return the ids of the code that an answer may not call, and whether its set's is too.

    An application may reach its set's code through ``example``, and any answer through a function
    that it is given as an argument.
    """
    library = {id(getattr(inspect.unwrap(each), "__code__", None)) for each in problem.library}
    return library, isinstance(problem, Function) and not any(
        map(callable, trials(problem)[0].case)
    )


def uses_a_library(outcome: Outcome) -> bool:
    """Say whether a call may have left its work to a library. If not, it need not be watched."""
    for code in outcome.library_code:
        if code.co_name == "histogram" or any(name in code.co_filename for name in _LIBRARIES):
            return True
    return False


def source_of_result(function: Callable[..., Any], arguments: Sequence[Any]) -> str | None:
    """Name a library's function that hands the answer its result, or all but that."""
    outcome, calls = library_calls(function, arguments)
    result = numbers(outcome.result)
    if result is None:
        return None
    for call in reversed(calls):
        if isinstance(call.returned, np.ndarray | np.generic | list):
            found = numbers(call.returned)
            if found is not None and found.ndim == result.ndim and found.size >= result.size:
                return call.name
    return None


def library_calls(
    function: Callable[..., Any], arguments: Sequence[Any]
) -> tuple[Outcome, list[LibraryCall]]:
    """Call an answer, and return its own calls of other libraries as well."""
    calls: list[LibraryCall] = []

    def watch(frame: FrameType, event: str, value: Any) -> None:
        caller = frame.f_back
        if event == "return" and caller and (name := _library_function(frame, caller)):
            first = value[0] if isinstance(value, tuple) and value else value
            calls.append(LibraryCall(name, Place(caller.f_code, caller.f_lineno), first))

    if sys.getprofile() is not None:  # a running profiler could not be put back
        return Outcome(), []
    sys.setprofile(watch)
    try:
        return _calls.call(function, arguments, SMALL_INPUT), calls
    finally:
        sys.setprofile(None)


def _library_function(frame: FrameType, caller: FrameType) -> str | None:
    """Name a frame's function, if it is a library's and is the answer or was called by it."""
    is_the_answer = caller.f_code is _calls._measured.__code__
    if not (is_the_answer or is_own(caller.f_code.co_filename)):
        return None
    module = frame.f_globals.get("__name__", "")
    name = frame.f_code.co_name
    if module.startswith("numpy.") and name == "histogram":
        return "np.histogram"
    library = _LIBRARIES.get(module.partition(".")[0])
    if library is None or f"{module}.{name}".startswith(_TOOLS):
        return None
    # The frame may be that of a decorator, whose name the student has never seen.
    is_named = is_the_answer or name in caller.f_code.co_names
    return f"{library}'s {name}" if is_named else library
