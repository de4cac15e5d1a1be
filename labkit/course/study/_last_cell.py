"""Handing in from inside the notebook, with no terminal."""

import os
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from IPython import get_ipython
from IPython.display import clear_output, display

from labkit._support import _places
from labkit._support._errors import UserError
from labkit.course import _notebook
from labkit.homework import _catalog

_PATIENCE = 10  # seconds that JupyterLab gets for saving
_JUST_NOW = 30  # seconds since a save, within which a student has hardly typed on

_refused: dict[int, float] = {}
"""For each run of this cell that asked for a save, by its place in the history, the file's time."""


def hand_in(homework: str) -> None:
    shell: Any = get_ipython()
    in_lab = os.environ.get("JPY_SESSION_NAME")
    own = shell and (in_lab or shell.user_ns.get("__vsc_ipynb_file__"))
    if not own:  # as when the hand-in itself runs this cell
        print("In JupyterLab, this cell writes the file to hand in.")
        return
    _catalog.file_of(homework)  # which names a set that does not exist

    path = _saved_by_jupyterlab() if in_lab else None
    if path is None:
        path = _places.notebook_folder() / Path(own).name
        _insist_on_a_fresh_save(path, shell)
    _run_command(path)
    folder = path.resolve().parent.name
    print(f'It is in the folder "{folder}". Right-click it in the file list, and choose Download.')


def _saved_by_jupyterlab() -> Path | None:
    """Have JupyterLab save, and return this notebook's file once it holds what is on the screen.

    A kernel does not learn that its notebook is renamed, nor which tab is in front. So it shows
    a mark, has all open files saved, and looks for the one that has the mark in it.
    """
    from ipylab import JupyterFrontEnd

    before = _notebooks_nearby()
    mark = uuid.uuid4().hex
    display({"text/plain": "Saving the notebook ..."}, metadata={"mark": mark}, raw=True)
    JupyterFrontEnd().commands.execute("docmanager:save-all")
    deadline = time.monotonic() + _PATIENCE
    try:
        while time.monotonic() < deadline:
            time.sleep(0.1)
            for path, changed in _notebooks_nearby().items():
                if changed != before.get(path) and _is_whole_and_has(path, mark):
                    return path
        return None
    finally:
        clear_output()


def _notebooks_nearby() -> dict[Path, int]:
    """Return the files that this notebook may be, each with the time of its last change."""
    paths = set(_places.notebook_folder().glob("*.ipynb"))
    if work := _places.work_folder():
        paths.update(work.glob("*.ipynb"), work.glob("*/*.ipynb"))
    times = {}
    for path in paths:
        with suppress(OSError):  # it is being replaced
            if not path.name.startswith(".") and path.parent.name != ".ipynb_checkpoints":
                times[path] = path.stat().st_mtime_ns
    return times


def _is_whole_and_has(path: Path, mark: str) -> bool:
    try:
        return mark.encode() in path.read_bytes() and bool(_notebook.read(path).cells)
    except (UserError, OSError):  # it is still being written
        return False


def _insist_on_a_fresh_save(path: Path, shell: Any) -> None:
    """Where the cell cannot save, go on only if the student has just done so."""
    if not path.is_file():
        raise UserError(
            "This notebook's file is not known. Save it, restart its kernel, and try again."
        )
    saved = path.stat().st_mtime
    position = len(shell.history_manager.input_hist_raw) - 1  # the history starts with ""
    is_first_cell_after_a_save = position <= 1 and time.time() - saved < _JUST_NOW
    is_saved_on_request = _refused.get(position - 1, saved) != saved
    if not (is_first_cell_after_a_save or is_saved_on_request):
        _refused[position] = saved
        raise UserError(
            "The notebook is not saved, or this cell cannot tell. Save it, and run this cell again."
        )
    print(
        f"This uses the notebook as it was saved at {time.strftime('%X', time.localtime(saved))}."
    )


def _run_command(path: Path) -> None:
    command = [sys.executable, "-P", "-X", "utf8", "-u", "-m", "labkit", "hand-in", "--", path.name]
    with subprocess.Popen(
        command, cwd=path.parent, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    ) as run:
        for line in run.stdout or ():
            print(line.replace(f"{path.resolve().parent}{os.sep}", ""), end="", flush=True)
    if run.returncode:
        raise UserError("Nothing was written, for the reason above.")
