"""Working on several notebooks at a time, with progress."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from labkit._support._errors import UserError

_QUIET = 10  # seconds between the lines that one job writes to a log

_reporter: ContextVar[Callable[[str, float], None]] = ContextVar("reporter")


def report(text: str, share: float) -> None:
    """From inside a job, say how far it is. After Ctrl-C this is also where the job ends."""
    _reporter.get()(text, share)


def for_each(paths: Sequence[Path], work: Callable[[Path], str], jobs: int | None) -> bool:
    """Do ``work`` on several notebooks at a time, report each, and say whether all went well."""
    plain: dict[str, Any] = {"markup": False, "emoji": False, "highlight": False, "soft_wrap": True}
    out, err = Console(**plain), Console(stderr=True, **plain)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn())
    progress = Progress(*columns, console=out, transient=True, disable=not out.is_terminal)
    whole, is_over = progress.add_task("Running", total=len(paths)), threading.Event()

    def job(path: Path) -> str:
        bar, said = progress.add_task(path.stem, total=1, visible=False), time.monotonic()

        def say(text: str, share: float) -> None:
            nonlocal said
            if is_over.is_set():
                raise CancelledError
            progress.update(bar, description=f"{path.stem}: {text}", completed=share, visible=True)
            if not out.is_terminal and time.monotonic() > said + _QUIET:
                said = time.monotonic()
                out.print(f"{path.stem}: {text} ...")

        _reporter.set(say)
        try:
            return work(path)
        finally:
            progress.remove_task(bar)

    pool, all_well = ThreadPoolExecutor(jobs or min(8, max(2, os.cpu_count() or 2))), True
    try:
        with progress:
            futures = {pool.submit(job, path): path for path in paths}
            for done, future in enumerate(as_completed(futures), 1):
                progress.update(whole, advance=1, description=f"{done} of {len(paths)} done")
                try:
                    out.print(f"{futures[future].stem}: {future.result()}")
                except (UserError, OSError) as error:
                    err.print(f"{futures[future].stem}: FAILED, {error}")
                    all_well = False
    finally:
        is_over.set()
        pool.shutdown(cancel_futures=True)
    return all_well
