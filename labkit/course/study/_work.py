"""The work folder: a user's own copy of the course.

Its record, .labkit.json, holds a format number and the fingerprint of each notebook as it was
copied. A notebook that still has that fingerprint is untouched, and may be updated.
"""

import hashlib
import json
import sqlite3
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode
from nbformat.sign import NotebookNotary

from labkit._support import _places, _writing
from labkit._support._errors import UserError
from labkit._support._places import RECORD
from labkit.course import _notebook, _paths

FORMAT = 1


@dataclass
class Report:
    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)  # changed by the user and by the course


def init(folder: Path, solutions: bool = False) -> Report:
    """Add new notebooks to a work folder and update untouched ones. Record and sign them."""
    if folder.resolve().is_relative_to(_places.NOTEBOOKS):
        raise UserError(f'"{folder}" holds the course\'s own notebooks. Choose another folder.')
    _writing.make_folder(folder)
    record, report = _read_record(folder), Report()
    notary = NotebookNotary()
    try:
        for source in _paths.shipped(".", "lectures", "homework", "solutions"):
            name = source.relative_to(_places.NOTEBOOKS).as_posix()
            copy = folder / name
            if source.parent.name == "solutions" and not (solutions or copy.exists()):
                continue
            notebook = _notebook.read(source)
            new, present = fingerprint(notebook), _fingerprint_of(copy)
            if present not in (None, new, record.get(name)):
                if record.get(name) != new:
                    report.kept.append(name)
                continue
            if present != new:
                _writing.write_whole(copy, source.read_bytes())
                (report.added if present is None else report.updated).append(name)
            record[name] = new
            # JupyterLab plays stored sound only in a signed notebook. Unsigned, it still opens.
            with suppress(OSError, sqlite3.Error):
                notary.sign(notebook)
    finally:
        content = json.dumps({"format": FORMAT, "notebooks": record}, indent=1, sort_keys=True)
        _writing.write_whole(folder / RECORD, content.encode() + b"\n")
    return report


def fingerprint(notebook: NotebookNode) -> str:
    """Return a digest of a notebook, less what JupyterLab changes by opening and saving it."""
    cells = [
        {**cell, "metadata": {k: v for k, v in cell.metadata.items() if k != "trusted"}}
        for cell in notebook.cells
    ]
    own = {k: v for k, v in notebook.metadata.items() if k not in ("kernelspec", "language_info")}
    return hashlib.sha256(json.dumps([cells, own], sort_keys=True).encode()).hexdigest()


def _fingerprint_of(path: Path) -> str | None:
    if not path.exists() and not path.is_symlink():
        return None
    try:
        return fingerprint(_notebook.read(path))
    except (UserError, OSError):
        return "unreadable, and the user's"


def _read_record(folder: Path) -> dict[str, str]:
    try:
        stored = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        is_newer, notebooks = stored["format"] > FORMAT, dict(stored.get("notebooks", {}))
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {}  # then every notebook that differs from the course's counts as the user's
    if is_newer:
        raise UserError(f'"{folder}" was made by a newer release of the course. Update this one.')
    return notebooks
