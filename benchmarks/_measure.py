"""Clocks, and the rows of a benchmark's table."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PIL import Image

from labkit import data
from labkit.arrays import Pixels, to_uint8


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


def peak_memory(measured: str, code: str, most: float) -> Row:
    """Return a row with the peak resident memory of a fresh Python that runs ``code``, in GB."""
    # Linux's own record starts anew with the program; that of getrusage is inherited.
    report = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    kilobytes = subprocess.check_output([sys.executable, "-c", code + report]).split()[-1]
    used = int(kilobytes) * 1024 / 1e9
    return Row(measured, f"{used:.2f} GB", target=verdict(f"{most:g} GB", used <= most))


def photograph() -> Pixels:
    """Return 12 megapixels in color: a sample, enlarged, with a sensor's noise added."""
    large = np.array(
        Image.fromarray(data.color("coffee")).resize((4000, 3000), Image.Resampling.LANCZOS)
    )
    rng = np.random.default_rng(0)
    for row in large:
        row[:] = to_uint8(row + rng.normal(0, 3, row.shape))
    return large


def verdict(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else 'MISSED'}"
