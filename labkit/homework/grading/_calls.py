"""Calling a function under a limit, and noting all that it does."""

import copy
import io
import itertools
import sys
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from types import CodeType
from typing import Any

import numpy as np

from labkit.homework._ownership import is_own
from labkit.homework.grading import _display
from labkit.homework.grading._limits import Limit
from labkit.homework.grading._meter import Meter, Place, Stopped

MOST_VALUES = 1_000_000
"""No problem's result has nearly so many, so one that has more need not be kept."""

_MOST_PRINTED = 2000  # characters


@dataclass(frozen=True)
class Error:
    """An exception, as text. The exception itself would keep the function's arrays alive."""

    kind: str
    """The name of its class. That is "Stopped" for a call that ran out of its limit."""
    text: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.text}"

    @property
    def sentence(self) -> str:
        return self.text if self.kind == "Stopped" else f"Your function raises {self}"[:300]


@dataclass(frozen=True)
class Outcome:
    """What came of one call."""

    result: Any = None
    error: Error | None = None
    place: Place | None = None
    """Where it raised, or the loop that it did not leave."""
    changed: int | None = None
    """The position of an argument that the function wrote to."""
    printed: str = ""
    steps: float = 0
    cost: float = 0
    """The steps, with those in libraries other than NumPy."""
    library_code: Collection[CodeType] = ()
    """The functions that it called, apart from the student's own."""

    @property
    def is_stopped(self) -> bool:
        return self.error is not None and self.error.kind == "Stopped"

    @property
    def allowance(self) -> Limit:
        """The limit for a call that is much like this one."""
        return Limit(10 * self.steps + 100_000)


def call(
    function: Callable[..., Any], arguments: Sequence[Any], limit: Limit | None = None
) -> Outcome:
    """Call a function on copies of the arguments, and show nothing that it prints or draws.

    With no ``limit``, as for a problem's own functions, the call is not measured.
    """
    copies = [a.copy() if isinstance(a, np.ndarray) else copy.deepcopy(a) for a in arguments]
    printed = _Printed()
    result = error = place = None
    with (
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
        redirect_stdout(printed),
        redirect_stderr(printed),
        _display.unseen_figures(),
    ):
        meter = Meter(limit) if limit else None
        try:
            result = _measured(function, copies, meter)
        except (Exception, SystemExit, Stopped) as raised:
            error = Error(type(raised).__name__, str(raised))
            place = _last_own_line(raised)

    if meter and meter.reason:  # even if the function has caught the exception, and returned
        result = None
        error = Error("Stopped", meter.reason)
        place = meter.endless_loop() or place
    changed = None if error else _changed(arguments, copies)
    if meter is None:
        return Outcome(result, error, place, changed, printed.getvalue())
    cost = meter.steps + meter.library_steps
    called = tuple(meter.library_code.values())
    return Outcome(result, error, place, changed, printed.getvalue(), meter.steps, cost, called)


def _measured(function: Callable[..., Any], arguments: Sequence[Any], meter: Meter | None) -> Any:
    """Return a function's result. A generator is run to its end, under the same meter."""
    tracer_before = sys.gettrace()
    try:
        sys.settrace(meter.enter if meter else tracer_before)
        result = function(*arguments)
        if isinstance(result, Iterator):
            return list(itertools.islice(result, MOST_VALUES + 1))
        return result
    finally:
        if meter:
            meter.is_running = False
        sys.settrace(tracer_before)


class _Printed(io.StringIO):
    """Keeps only the start of what is written to it."""

    def write(self, text: str) -> int:
        if self.tell() < _MOST_PRINTED:
            super().write(text[:_MOST_PRINTED])
        return len(text)


def _last_own_line(error: BaseException) -> Place | None:
    place = None
    step = error.__traceback__
    while step:
        if is_own(step.tb_frame.f_code.co_filename):
            place = Place(step.tb_frame.f_code, step.tb_lineno)
        step = step.tb_next
    return place


def _changed(arguments: Sequence[Any], copies: Sequence[Any]) -> int | None:
    """Return the position of the first copy that no longer equals its argument."""
    for position, (before, after) in enumerate(zip(arguments, copies, strict=True)):
        if isinstance(before, np.ndarray):
            if before.shape != after.shape or before.tobytes() != after.tobytes():
                return position
        elif isinstance(before, list | dict) and repr(before) != repr(after):
            return position
    return None
