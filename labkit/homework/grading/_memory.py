"""Measuring and limiting the memory of this process."""

import functools
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import psutil

_TICK = 0.004  # seconds

_process = functools.cache(psutil.Process)


def occupied() -> int:
    """Return the bytes that this process really occupies. Untouched zeros are not among them."""
    return _process(os.getpid()).memory_info().rss


def recently_occupied() -> int:
    """Return that as it was at most a few milliseconds ago, which is much quicker."""
    return _occupied_at(time.monotonic() // _TICK)


@functools.lru_cache(1)
def _occupied_at(_tick: float) -> int:
    return occupied()


@contextmanager
def growth_limited(most: int) -> Iterator[None]:
    """Make an allocation raise a MemoryError if it takes the process so many bytes beyond now.

    Nothing else can stop a single huge allocation. Only Linux enforces such a limit.
    """
    if sys.platform != "linux":
        yield
        return
    import resource

    before, ceiling = resource.getrlimit(resource.RLIMIT_DATA)
    limit = _process(os.getpid()).memory_info().data + most
    if before != resource.RLIM_INFINITY:
        limit = min(limit, before)
    resource.setrlimit(resource.RLIMIT_DATA, (limit, ceiling))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (before, ceiling))
