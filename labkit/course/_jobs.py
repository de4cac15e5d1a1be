"""Working on several notebooks at a time, with progress."""

import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import psutil
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from labkit._support._errors import UserError
from labkit.course import _run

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
    whole = progress.add_task("Running", total=len(paths))

    def job(path: Path) -> str:
        bar, said = progress.add_task(path.stem, total=1, visible=False), time.monotonic()

        def say(text: str, share: float) -> None:
            nonlocal said
            _run.end_if_interrupted()
            progress.update(bar, description=f"{path.stem}: {text}", completed=share, visible=True)
            if not out.is_terminal and time.monotonic() > said + _QUIET:
                said = time.monotonic()
                out.print(f"{path.stem}: {text} ...")

        _reporter.set(say)
        try:
            return work(path)
        finally:
            progress.remove_task(bar)

    all_well = True
    with _threads(jobs or min(8, max(2, os.cpu_count() or 2))) as pool, progress:
        futures = {pool.submit(job, path): path for path in paths}
        for done, future in enumerate(_as_they_end(futures), 1):
            progress.update(whole, advance=1, description=f"{done} of {len(paths)} done")
            try:
                out.print(f"{futures[future].stem}: {future.result()}")
            except (UserError, OSError) as error:
                err.print(f"{futures[future].stem}: FAILED, {error}")
                all_well = False
    return all_well


def alone(work: Callable[[], str]) -> str:
    """Do one job in a way that Ctrl-C ends at once. In the main thread, nbclient would catch it."""
    with _threads(1) as pool:
        return next(_as_they_end([pool.submit(work)])).result()


@contextmanager
def _threads(count: int) -> Iterator[ThreadPoolExecutor]:
    """Provide threads for jobs. On Ctrl-C their kernels are killed, and they write nothing more."""
    pool = ThreadPoolExecutor(count)
    _run.interrupted.clear()
    try:
        yield pool
    except KeyboardInterrupt:
        _run.interrupted.set()
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _as_they_end(futures: Iterable[Future[str]]) -> Iterator[Future[str]]:
    waiting = set(futures)
    while waiting:  # on Windows, Ctrl-C cannot interrupt a wait that has no timeout
        ended, waiting = wait(waiting, timeout=0.2, return_when=FIRST_COMPLETED)
        yield from ended
