"""The work folder: a user's own copy of the course.

Its record, .labkit.json, holds a format number and two digests of each notebook as it was copied:
of the whole ("notebooks"), and of only what a user can type ("typed"). A notebook that still has
the first is untouched, and one that has only the second has been run. Both may be updated.
"""

import functools
import hashlib
import itertools
import json
import sqlite3
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.sign import NotebookNotary

from labkit._support import _choice, _places, _writing
from labkit._support._errors import UserError
from labkit._support._places import RECORD
from labkit.course import _notebook, _paths

FORMAT = 1
PREVIOUS = "previous"

Record = dict[str, dict[str, str]]


@dataclass
class Report:
    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    """Those that both the user and the course have changed."""
    moved: dict[str, str] = field(default_factory=dict)
    """For each updated one that had been run, where the old copy is now."""


def init(folder: Path, solutions: bool = False) -> Report:
    """Add new notebooks to a work folder, and update those that the user has not edited."""
    if folder.resolve().is_relative_to(_places.NOTEBOOKS):
        raise UserError(f'"{folder}" holds the course\'s own notebooks. Choose another folder.')
    _paths.make_folder(folder)
    record, report = _read_record(folder), Report()
    notary = NotebookNotary()
    try:
        for source in _paths.shipped(".", "lectures", "homework", "solutions"):
            name = source.relative_to(_places.NOTEBOOKS).as_posix()
            if source.parent.name == "solutions" and not (solutions or (folder / name).exists()):
                continue
            notebook = _notebook.read(source)
            if _follow(folder, name, notebook, record, report):
                record["notebooks"][name] = fingerprint(notebook)
                record["typed"][name] = typed_digest(notebook)
                # JupyterLab plays stored sound only in a signed notebook. Unsigned, it still opens.
                with suppress(OSError, sqlite3.Error):
                    notary.sign(notebook)
    finally:
        content = json.dumps({"format": FORMAT, **record}, indent=1, sort_keys=True)
        _writing.write_whole(folder / RECORD, content.encode() + b"\n")

    # The folder may lie in any repository, and private photos are not for a commit.
    if not (ignore := folder / _choice.UPLOADS / ".gitignore").exists():
        _writing.write_whole(ignore, b"*\n")
    return report


def is_edited(folder: Path, name: str) -> bool:
    """Say whether a user has typed anything into a notebook of their work folder."""
    return not _is_as_copied(_read(folder / name), name, _read_record(folder))


def fingerprint(notebook: NotebookNode) -> str:
    """Return a digest of a notebook, less what JupyterLab changes by opening and saving it."""
    cells = [
        {**cell, "metadata": {k: v for k, v in cell.metadata.items() if k != "trusted"}}
        for cell in notebook.cells
    ]
    own = {k: v for k, v in notebook.metadata.items() if k not in ("kernelspec", "language_info")}
    return _digest([cells, own])


def typed_digest(notebook: NotebookNode) -> str:
    """Return a digest of what a user can type or choose: not of outputs, nor of what is folded."""
    cells = [
        [
            cell.cell_type,
            cell.source,
            cell.get("attachments") or {},
            cell.metadata.get("slideshow", {}).get("slide_type") or "",
            *(cell.metadata.get(key) or None for key in ("tags", "labkit", "nbgrader")),
        ]
        for cell in notebook.cells
        if cell.source.strip()  # running the last cell adds an empty one
    ]
    return _digest([cells, notebook.metadata.get("labkit")])[:16]


def _follow(folder: Path, name: str, new: NotebookNode, record: Record, report: Report) -> bool:
    """Bring one notebook up to date, and say whether it now is the course's."""
    copy = folder / name
    if not copy.exists() and not copy.is_symlink():
        report.added.append(name)
    else:
        present = _read(copy)
        if present and fingerprint(present) == fingerprint(new):
            return True
        is_untouched = present and fingerprint(present) == record["notebooks"].get(name)
        if not is_untouched:
            if present and typed_digest(present) == typed_digest(new):
                return True  # it has only been run, and there is no correction to bring
            if not _is_as_copied(present, name, record):
                is_current = record["notebooks"].get(name) == fingerprint(new)
                if not (is_current or record["typed"].get(name) == typed_digest(new)):
                    report.kept.append(name)
                return False
            report.moved[name] = _keep_previous(folder, name)
        report.updated.append(name)
    _writing.write_whole(copy, (_places.NOTEBOOKS / name).read_bytes())
    return True


def _is_as_copied(notebook: NotebookNode | None, name: str, record: Record) -> bool:
    if notebook is None:
        return False
    if fingerprint(notebook) == record["notebooks"].get(name):
        return True
    # A record from release 0.1.0 has no typed digests, so those of its notebooks are listed.
    return typed_digest(notebook) in (record["typed"].get(name), *_released().get(name, []))


@functools.cache
def _released() -> dict[str, list[str]]:
    return json.loads(Path(__file__).with_name("released.json").read_bytes())


def _keep_previous(folder: Path, name: str) -> str:
    """Copy a notebook to a name under previous/ that is still free, and return that."""
    endings = itertools.chain([""], (f"-{n}" for n in itertools.count(2)))
    names = (f"{PREVIOUS}/{name.removesuffix('.ipynb')}{ending}.ipynb" for ending in endings)
    free = next(each for each in names if not (folder / each).exists())
    _writing.write_whole(folder / free, (folder / name).read_bytes())
    return free


def _read(path: Path) -> NotebookNode | None:
    """Return a notebook, or None for a file that is damaged, and so is left to its user."""
    try:
        return _notebook.read(path)
    except (UserError, OSError):
        return None


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _read_record(folder: Path) -> Record:
    try:
        stored = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        is_newer = stored["format"] > FORMAT
        record = {part: dict(stored.get(part, {})) for part in ("notebooks", "typed")}
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {"notebooks": {}, "typed": {}}
    if is_newer:
        raise UserError(f'"{folder}" was made by a newer release of the course. Update this one.')
    return record
