"""Calling a student's function, and noting all that it does."""

import contextlib
import copy
import inspect
import io
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Outcome:
    result: Any = None
    error: BaseException | None = None
    changed: int | None = None  # the position of an argument that the function wrote to


def call(function: Callable[..., Any], arguments: Sequence[Any]) -> Outcome:
    """Call a function on copies of the arguments, without its prints and warnings."""
    copies = copy.deepcopy(arguments)
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            np.errstate(all="ignore"),
            contextlib.redirect_stdout(io.StringIO()),
        ):
            result = function(*copies)
            result = list(result) if isinstance(result, Iterator) else result
    except (Exception, SystemExit) as error:
        return Outcome(error=error)
    pairs = enumerate(zip(arguments, copies, strict=True))
    return Outcome(result, changed=next((n for n, (a, b) in pairs if _differs(a, b)), None))


def borrowed(
    function: Callable[..., Any], arguments: Sequence[Any], library: Sequence[Callable[..., Any]]
) -> str | None:
    """Return the name of a library function that ``function`` is, or calls on these arguments."""
    if str(getattr(function, "__module__", "")).startswith("labkit."):
        return str(getattr(function, "__name__", type(function).__name__))
    codes, seen = {own.__code__ for own in library}, []

    def watch(frame: FrameType, event: str, _argument: object) -> None:
        if event == "call" and frame.f_code in codes:
            seen.append(frame.f_code.co_name)

    if codes and sys.getprofile() is None:  # a running profiler could not be put back
        sys.setprofile(watch)
        try:
            call(function, arguments)
        finally:
            sys.setprofile(None)
    return seen[0] if seen else None


def own_line(function: Callable[..., Any], error: BaseException) -> str:
    """Return the last line of the student's own code on the way to an error."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own_file = getattr(getattr(inspect.unwrap(function), "__code__", None), "co_filename", None)
    # Jupyter gives each cell a file name of its own, so a helper may be in another.
    own = [
        frame
        for frame in frames
        if frame.filename == own_file
        or "ipykernel_" in frame.filename
        or "-input-" in frame.filename
    ]
    if not own:
        return ""
    return f"in {own[-1].name}, line {own[-1].lineno}: {own[-1].line}".removesuffix(": ")


def _differs(before: Any, after: Any) -> bool:
    if isinstance(before, np.ndarray):
        return not np.array_equal(before, after)
    return isinstance(before, list | dict) and repr(before) != repr(after)
