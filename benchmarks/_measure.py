"""Clocks, and the rows of a benchmark's table."""

import statistics
import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    measured: str
    ours: str
    peer: str = ""
    theirs: str = ""
    result: str = ""
    target: str = ""


def seconds(*rivals: Callable[[], object], repeats: int = 7) -> list[float]:
    """Return each function's median time. They take turns, after one call that is not timed."""
    times: list[list[float]] = [[] for _ in rivals]
    for _ in range(repeats + 1):
        for own, function in zip(times, rivals, strict=True):
            start = time.perf_counter()
            function()
            own.append(time.perf_counter() - start)
    return [statistics.median(own[1:]) for own in times]


def speed(measured: str, ours: float, peer: str, theirs: float, target: float | None = None) -> Row:
    """Return a row that compares two times in seconds."""
    ratio = theirs / ours
    wanted = "" if target is None else verdict(f"{target:g}x", ratio >= target)
    mine, other = (f"{1000 * t:.{int(t < 0.1)}f} ms" for t in (ours, theirs))
    return Row(measured, mine, peer, other, f"{ratio:.2f}x as fast", wanted)


def verdict(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else 'MISSED'}"
