"""Calling a student's function under a limit, and noting all that it does.

The limit counts steps and not seconds, so that an answer gets the same verdict and the same
message on every machine. A line costs steps by the length of its bytecode, and a step takes
about a tenth of a microsecond. The clock is a last resort, and an application's only limit but for
memory, which is looked at after each slow line.
"""

import copy
import functools
import inspect
import io
import sys
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from types import CodeType, FrameType
from typing import Any, NamedTuple

import numpy as np

from labkit.homework._quiet import no_plots

_MOST_PRINTED = 2000
_LATE = 0.9  # of the limit; from there on, the lines that still run are noted
_CALL = 10  # steps for each call inside NumPy
_NOT_OWN = (
    inspect.__file__.removesuffix("inspect.py"),
    __file__.rpartition("homework")[0],
    "<frozen",
)


class Limit(NamedTuple):
    steps: float
    seconds: float = 20
    bytes: int = 50_000_000  # in one variable


LIMIT = Limit(10_000_000)
ENDLESS = 300_000  # so many steps confirm a loop that has been seen not to end


class Place(NamedTuple):
    """A line of the student's."""

    code: CodeType
    number: int


@dataclass(frozen=True)
class Outcome:
    result: Any = None
    error: BaseException | None = None
    place: Place | None = None  # where it raised, or the loop that it did not leave
    changed: int | None = None  # the position of an argument that the function wrote to
    printed: str = ""
    steps: int = 0
    cost: int = 0  # with those in other libraries, which an import or a compiler may run up

    @property
    def is_stopped(self) -> bool:
        return isinstance(self.error, Stopped)

    @property
    def allowance(self) -> Limit:
        """The limit for a call that is much like this one."""
        return Limit(10 * self.steps + 100_000)


class Stopped(BaseException):
    """Ends a function that has run out of its limit. ``except Exception`` lets it pass."""

    rearm: Callable[[], None] | None = None

    def __del__(self) -> None:
        # Raising has switched the tracing off, and a bare "except:" has now swallowed this.
        if self.rearm:
            self.rearm()


@functools.cache
def is_own(filename: str) -> bool:
    """Say whether a file holds the student's code, and not that of Python, labkit or a library."""
    return not (filename.startswith(_NOT_OWN) or "-packages" in filename)


def call(
    function: Callable[..., Any], arguments: Sequence[Any], limit: Limit | None = None
) -> Outcome:
    """Call a function on copies of the arguments, with its warnings and plots suppressed."""
    copies = [a.copy() if isinstance(a, np.ndarray) else copy.deepcopy(a) for a in arguments]
    printed, meter = _Printed(), _Meter(limit or LIMIT)
    result = error = place = None
    with (
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
        redirect_stdout(printed),
        redirect_stderr(printed),
        no_plots(),
    ):
        before = sys.gettrace()
        try:
            sys.settrace(meter.enter if limit else before)
            result = function(*copies)
            result = list(result) if isinstance(result, Iterator) else result
        except (Exception, SystemExit, Stopped) as raised:
            error, place = raised, _last_own(raised)
        finally:
            meter.is_running = False
            sys.settrace(before)
    if meter.verdict:
        error, place = Stopped(meter.verdict), meter.loop() or place
    pairs = enumerate(zip(arguments, copies, strict=True))
    changed = None if error else next((n for n, (a, b) in pairs if _differs(a, b)), None)
    error = error and error.with_traceback(None)  # which would keep the function's arrays alive
    return Outcome(
        result,
        error,
        place,
        changed,
        printed.getvalue(),
        meter.steps,
        meter.steps + meter.elsewhere,
    )


class _Meter:
    """A trace function that counts steps, and in the end knows which loop used them up."""

    def __init__(self, limit: Limit) -> None:
        self.steps, self.elsewhere, self.verdict, self.is_running = 0, 0, "", True
        self._limit, self._start = limit, time.perf_counter()
        self._last = self._start
        self._lines: dict[FrameType, set[int]] = {}  # of the frames that were open late in the run
        self._tracers: dict[int, tuple[CodeType, Any]] = {}  # by id, since a code's hash is slow

    def enter(self, frame: FrameType, _event: str, _argument: object) -> Any:
        code = frame.f_code
        if known := self._tracers.get(id(code)):
            self.steps += 2 * _CALL
            return known[1]
        if is_own(code.co_filename):
            self._tracers[id(code)] = code, self._tracer(code)
            return self.enter(frame, _event, _argument)
        if "numpy" in code.co_filename:
            self.steps += _CALL
        else:
            self.elsewhere += _CALL
        if self.steps > 2 * self._limit.steps and self.is_running:  # a library's loop, then
            self._look(frame, was_slow=False)
        return None

    def _tracer(self, code: CodeType) -> Any:
        """Return the trace function for the lines of one piece of the student's code."""
        steps, late, clock = _steps_by_line(code), _LATE * self._limit.steps, time.perf_counter

        deadline = self._start + _LATE * self._limit.seconds

        def line(frame: FrameType, event: str, _argument: object) -> Any:
            if event == "line":
                self.steps += steps[frame.f_lineno]
                last, self._last = self._last, (now := clock())
                if self.steps > late or self._lines or now - last > 0.003 or now > deadline:
                    self._look(frame, now - last > 0.003)
            return line

        return line

    def loop(self) -> Place | None:
        """Return the first line of the outermost loop that was still turning."""
        turning = (
            Place(f.f_code, min(lines)) for f, lines in reversed(self._lines.items()) if lines
        )
        return next(turning, None)

    def _look(self, frame: FrameType, was_slow: bool) -> None:
        used = max(self.steps / self._limit.steps, (self._last - self._start) / self._limit.seconds)
        if was_slow and max(map(_bytes, frame.f_locals.values()), default=0) > self._limit.bytes:
            self.verdict = (
                "Your function was stopped: one of its arrays or lists grows without end."
            )
            self.steps = ENDLESS  # about what its last lines cost, however soon it was noticed
        elif used > 1:
            self.verdict = "Your function was stopped: it seems to be in an endless loop."
        elif used > _LATE:
            if not self._lines:
                self._lines = {each: set() for each in _stack(frame)}
            self._lines.get(frame, set()).add(frame.f_lineno)
        if self.verdict:
            raise self._stop(frame)

    def _stop(self, frame: FrameType) -> Stopped:
        traces = [(each, each.f_trace) for each in _stack(frame)]

        def rearm() -> None:
            if self.is_running:
                sys.settrace(self.enter)
                for each, trace in traces:
                    each.f_trace = trace

        stopped = Stopped(self.verdict)
        stopped.rearm = rearm
        return stopped


class _Printed(io.StringIO):
    def write(self, text: str) -> int:
        if self.tell() < _MOST_PRINTED:
            super().write(text[:_MOST_PRINTED])
        return len(text)


@functools.lru_cache(256)
def _steps_by_line(code: CodeType) -> dict[int | None, int]:
    steps: dict[int | None, int] = defaultdict(lambda: 3)
    for start, end, line in code.co_lines():
        steps[line] += (end - start) // 5
    return steps


def _stack(frame: FrameType | None) -> Iterator[FrameType]:
    """Yield the student's open frames, the innermost first."""
    while frame and frame.f_code is not call.__code__:
        if is_own(frame.f_code.co_filename):
            yield frame
        frame = frame.f_back


def _last_own(error: BaseException) -> Place | None:
    place, step = None, error.__traceback__
    while step:
        if is_own(step.tb_frame.f_code.co_filename):
            place = Place(step.tb_frame.f_code, step.tb_lineno)
        step = step.tb_next
    return place


def _bytes(value: Any) -> int:
    if not isinstance(value, np.ndarray):
        return sys.getsizeof(value, 0)
    return value.nbytes if value.base is None else _bytes(value.base)  # a view holds its array


def _differs(before: Any, after: Any) -> bool:
    if isinstance(before, np.ndarray):
        return not np.array_equal(before, after)
    return isinstance(before, list | dict) and repr(before) != repr(after)
