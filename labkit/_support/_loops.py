"""Making a loop over pixels fast: compiling it, and sharing its rows among the cores."""

import functools
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import ParamSpec, TypeVar

import numba

P = ParamSpec("P")
R = TypeVar("R")


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function with numba on first use, and keep the machine code for later runs."""
    return numba.njit(function, nogil=True, cache=True)


def over_rows(work: Callable[[slice], R], count: int, step: int) -> list[R]:
    """Return ``work(rows)`` for each run of ``step`` rows among ``count``, in their order.

    The runs are the same for any number of threads, and so is the result. That number is the
    number of cores, or NUMBA_NUM_THREADS. A single run starts no thread.
    """
    step = max(1, step)
    runs = [slice(top, min(top + step, count)) for top in range(0, count, step)]
    if len(runs) == 1:
        return [work(runs[0])]
    return list(_threads(threading.get_native_id()).map(work, runs))


@functools.cache
def _threads(_caller: int) -> ThreadPoolExecutor:
    """Return a thread's own workers. So a forked child, or a nested call, gets new ones."""
    return ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS)
