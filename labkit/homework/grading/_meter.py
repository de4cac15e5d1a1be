"""A trace function that counts a call's steps, and stops it at its limit."""

import dis
import functools
import math
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from types import CodeType, FrameType
from typing import Any, NamedTuple

from labkit.homework._ownership import is_own
from labkit.homework.grading import _memory
from labkit.homework.grading._limits import CONFIRMING_STEPS, Limit

ENDLESS = "Your function was stopped: it seems to be in an endless loop."
GROWING = "Your function was stopped: one of its arrays or lists grows without end."

_LATE = 0.9  # of the limit; from there on, the lines that still run are noted
_CALL_STEPS = 10  # for a call of a library's function, and twice that for one of the student's
_LOOK_EVERY = 0.004  # seconds between two looks at the clock's limit and at the memory

# Importing a module and numba's compiling happen once, so an answer is not charged for them.
SET_UP = ("_find_and_load", "_compile_for_args")
_MOST_SET_UP = 60  # seconds


class Place(NamedTuple):
    """A line of the student's."""

    code: CodeType
    number: int


class Stopped(BaseException):
    """Ends a function that has run out of its limit. ``except Exception`` lets it pass."""

    rearm: Callable[[], None] | None = None

    def __del__(self) -> None:
        # Raising has switched the tracing off, and a bare "except:" has now swallowed this.
        if self.rearm:
            self.rearm()


class Meter:
    """Measures one call. Its method ``enter`` is the argument for ``sys.settrace``."""

    def __init__(self, limit: Limit) -> None:
        self.steps: float = 0
        """The steps in the student's code and in NumPy."""
        self.library_steps = 0
        """Those in other libraries. They differ between versions, and have no limit."""
        self.library_code: dict[int, CodeType] = {}
        """Each function that was called and is not the student's. A code's id is quick to hash."""
        self.reason = ""
        """Why the call was stopped, if it was."""
        self.is_running = True

        self._limit = limit
        self._start = time.perf_counter()
        self._next_look = self._start + _LOOK_EVERY
        self._bytes_at_start = _memory.recently_occupied()
        self._set_up_seconds = 0.0
        self._is_setting_up = False
        self._tracers: dict[int, tuple[CodeType, Any]] = {}
        self._late_lines: dict[FrameType, set[int]] = {}

    def enter(self, frame: FrameType, _event: str, _argument: object) -> Any:
        """Count the start of a function, and return the trace function for its lines, if any."""
        if self._is_setting_up:
            return None
        code = frame.f_code
        if known := self._tracers.get(id(code)):
            self.steps += 2 * _CALL_STEPS
            return known[1]

        if is_own(code.co_filename):
            self.steps += 2 * _CALL_STEPS
            if _jumps_to_itself(code):
                frame.f_trace_opcodes = True
                return self._line_tracer(code)
            tracer = self._line_tracer(code)
            self._tracers[id(code)] = code, tracer
            return tracer

        if code.co_name in SET_UP:
            return self._set_up_tracer()
        self.library_code[id(code)] = code
        if "numpy" in code.co_filename:
            self.steps += _CALL_STEPS
        else:
            self.library_steps += _CALL_STEPS
        if self.steps > 2 * self._limit.steps and self.is_running:  # the loop is NumPy's, then
            self._look(frame)
        return None

    def endless_loop(self) -> Place | None:
        """Return the first line of the outermost loop that was still turning at the end."""
        for frame, lines in reversed(self._late_lines.items()):
            if lines:
                return Place(frame.f_code, min(lines))
        return None

    def _line_tracer(self, code: CodeType) -> Any:
        steps = _steps_by_line(code)
        late = _LATE * self._limit.steps
        clock = time.perf_counter

        def trace(frame: FrameType, event: str, _argument: object) -> Any:
            if event == "line" or event == "opcode":
                self.steps += steps[frame.f_lineno]
                if self.steps > late or self._late_lines or clock() > self._next_look:
                    self._look(frame)
            return trace

        return trace

    def _set_up_tracer(self) -> Any:
        """Stop measuring until the function that has just started returns."""
        self._is_setting_up = True
        start = time.perf_counter()
        memory = _memory.occupied()

        def trace(_frame: FrameType, event: str, _argument: object) -> Any:
            if event == "return":
                self._is_setting_up = False
                self._set_up_seconds += time.perf_counter() - start
                self._bytes_at_start += _memory.occupied() - memory
            return trace

        return trace

    def _look(self, frame: FrameType) -> None:
        """Compare what has been used with the limit, and stop the call if it is over."""
        now = time.perf_counter()
        if now > self._next_look:
            self._next_look = now + _LOOK_EVERY
            if _memory.occupied() - self._bytes_at_start > self._limit.bytes:
                self.reason = GROWING
                self.steps = CONFIRMING_STEPS  # so that it does not matter how soon this was seen

        seconds = now - self._start - min(self._set_up_seconds, _MOST_SET_UP)
        used = max(self.steps / self._limit.steps, seconds / self._limit.seconds)
        if not self.reason and used > 1:
            self.reason = ENDLESS
            if math.isinf(self._limit.steps):
                self.reason += f" Or it is too slow: one input may take {self._limit.seconds:g} s."
        if self.reason:
            raise self._stop(frame)

        if used > _LATE:
            if not self._late_lines:
                self._late_lines = {each: set() for each in _own_frames(frame)}
            if frame in self._late_lines:
                self._late_lines[frame].add(frame.f_lineno)

    def _stop(self, frame: FrameType) -> Stopped:
        traces = [(each, each.f_trace) for each in _own_frames(frame)]

        def rearm() -> None:
            if self.is_running:
                sys.settrace(self.enter)
                for each, trace in traces:
                    each.f_trace = trace

        stopped = Stopped(self.reason)
        stopped.rearm = rearm
        return stopped


def _own_frames(frame: FrameType | None) -> Iterator[FrameType]:
    """Yield the student's frames that are being measured, the innermost first."""
    while frame:
        if frame.f_trace and is_own(frame.f_code.co_filename):
            yield frame
        frame = frame.f_back


@functools.lru_cache(256)
def _steps_by_line(code: CodeType) -> dict[int | None, float]:
    """Return what each line costs. Counting instructions gives about the same in every Python."""
    steps: dict[int | None, float] = defaultdict(lambda: 3.0)
    opcodes = code.co_code[::2]
    for start, end, line in code.co_lines():
        stretch = opcodes[start // 2 : end // 2]
        instructions = len(stretch) - stretch.count(dis.opmap["CACHE"])
        steps[line] += instructions / 4
    return steps


def _jumps_to_itself(code: CodeType) -> bool:
    """Find "while True: pass" on one line, for which Python 3.11 reports no lines at all."""
    return sys.version_info < (3, 12) and bytes([dis.opmap["JUMP_BACKWARD"], 1]) in code.co_code
