"""Clocks, and the rows of a benchmark's table."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from labkit import data
from labkit.arrays import Pixels, to_uint8

# Linux's own record of the peak starts anew with the program; that of getrusage is inherited.
PRINT_PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
GRAY_NOISE = (
    "import numpy as np; A = np.random.default_rng(0).integers(0, 256, (3000, 4000), np.uint8)\n"
)


class Row(NamedTuple):
    measured: str
    ours: str
    peer: str = ""
    theirs: str = ""
    result: str = ""
    target: str = ""


def timed(function: Callable[[], object]) -> float:
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def seconds(*rivals: Callable[[], object], repeats: int = 7) -> list[float]:
    """Return each function's median time. They take turns, after one call that is not timed."""
    turns = [[timed(function) for function in rivals] for _ in range(repeats + 1)]
    return [statistics.median(own) for own in zip(*turns[1:], strict=True)]


def speed(measured: str, ours: float, peer: str, theirs: float, target: float | None = None) -> Row:
    """Return a row that compares two times in seconds."""
    ratio = theirs / ours
    wanted = "" if target is None else verdict(f"{target:g}x", ratio >= target)
    return Row(measured, _ms(ours), peer, _ms(theirs), f"{ratio:.2f}x as fast", wanted)


def growth(measured: str, function: Callable[[Any], object], whole: NDArray[Any]) -> Row:
    """Return a row that compares the time for an array with the mean time for a tenth of it."""
    parts = np.array_split(whole, 10)
    # Each part is new to the processor's cache, as the whole is.
    large, small = seconds(lambda: function(whole), lambda: [*map(function, parts)], repeats=3)
    result = f"{10 * large / small:.1f}x as long"
    return Row(f"Ten times the size, {measured}", _ms(large), "a tenth", _ms(small / 10), result)


def peak_memory(measured: str, code: str, most: float | None = None) -> Row:
    """Return a row with the peak resident memory of a fresh Python that runs ``code``, in GB."""
    command = [sys.executable, "-c", f"{code}\n{PRINT_PEAK}"]
    used = gigabytes(subprocess.check_output(command, text=True))
    wanted = "" if most is None else verdict(f"{most:g} GB", used <= most)
    return Row(f"Peak memory, {measured}", f"{used:.2f} GB", target=wanted)


def gigabytes(printed: str) -> float:
    """Return the peak that ``PRINT_PEAK`` has printed."""
    return int(printed.split()[-1]) * 1024 / 1e9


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


def _ms(time: float) -> str:
    return f"{1000 * time:.{int(time < 0.1)}f} ms"
