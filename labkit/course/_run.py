"""Running notebooks, each in a fresh kernel."""

import os
import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from labkit._errors import UserError

TIMEOUT = 300
"""The seconds that one cell may take."""

COURSE_DEFAULTS = {"LABKIT_IMAGE": "", "LABKIT_SPEECH": ""}
"""The environment in which the stored outputs are made."""

COLOR_CODE = re.compile(r"\x1b\[[0-9;]*m")


class CellFailed(UserError):
    """A run has stopped at the cell ``index``."""

    def __init__(self, notebook: NotebookNode, index: int, cause: str) -> None:
        super().__init__(f"{cell_name(notebook, index)}: {' '.join(cause.split())}")
        self.index = index


def execute(
    notebook: NotebookNode,
    folder: Path,
    environment: Mapping[str, str],
    timeout: int = TIMEOUT,
    **options: Any,
) -> None:
    """Run a notebook in place from ``folder``. ``options`` go to nbclient."""
    running = [0]
    with tempfile.TemporaryDirectory(prefix="labkit-") as private:
        # With no folders to search, the kernel is this Python, whatever else is installed.
        manager = AsyncKernelManager(
            kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
        )
        if os.name == "posix" and len(private) < 80:  # a socket's path is limited to about 100
            manager.transport, manager.ip = "ipc", f"{private}/kernel"  # no ports to race for
        client = NotebookClient(
            notebook,
            km=manager,
            timeout=timeout,
            record_timing=False,
            shutdown_kernel="immediate",
            resources={"metadata": {"path": str(folder)}},
            on_cell_start=lambda cell, cell_index: running.append(cell_index),
            **{"coalesce_streams": True, "store_widget_state": False, **options},
        )
        try:
            client.execute(cleanup_kc=True, env={**os.environ, "LABKIT_EXPORT": "", **environment})
        except CellExecutionError as error:
            cause = f"{error.ename}: {COLOR_CODE.sub('', error.evalue)}"
        except CellTimeoutError:
            cause = f"it did not finish in {timeout} s"
        except DeadKernelError:
            cause = "the kernel died"
        else:
            return
    raise CellFailed(notebook, running[-1], cause)


def cell_name(notebook: NotebookNode, index: int) -> str:
    """Return a cell's position, counting all cells from 1, and its first line."""
    first = (notebook.cells[index].source.strip().splitlines() or [""])[0]
    return f"cell {index + 1} ({first if len(first) <= 50 else first[:47] + '...'})"


def for_each(paths: Sequence[Path], work: Callable[[Path], str], jobs: int | None) -> bool:
    """Do ``work`` on several notebooks at a time, report each, and say whether all went well."""
    plain: dict[str, Any] = {"markup": False, "emoji": False, "highlight": False, "soft_wrap": True}
    out, err = Console(**plain), Console(stderr=True, **plain)
    columns = (TextColumn("Running"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    progress = Progress(*columns, console=out, transient=True, disable=not out.is_terminal)
    pool, all_well = ThreadPoolExecutor(jobs or min(8, max(2, os.cpu_count() or 2))), True
    try:
        with progress:
            futures = {pool.submit(work, path): path for path in paths}
            for future in progress.track(as_completed(futures), total=len(futures)):
                try:
                    out.print(f"{futures[future].stem}: {future.result()}")
                except (UserError, OSError) as error:
                    err.print(f"{futures[future].stem}: FAILED, {error}")
                    all_well = False
    finally:
        pool.shutdown(cancel_futures=True)
    return all_well
