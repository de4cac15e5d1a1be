"""Finding a set of problems. It is the file problems/NAME.py, in the course or the work folder."""

import difflib
import functools
import sys
import traceback
from pathlib import Path
from types import ModuleType

from labkit._support import _places
from labkit._support._errors import UserError, suggestion
from labkit.homework._problems import Problem

_FOLDER = "problems"


def files(work: Path | None = None) -> dict[str, Path]:
    """Return the file of each set, by its name. No file in a work folder replaces the course's.

    ``work`` is the work folder to look in, if it is not that of the running notebook.
    """
    found: dict[str, Path] = {}
    for top in _places.NOTEBOOKS, work or _places.work_folder():
        for path in sorted(top.glob(f"{_FOLDER}/[!_.]*.py")) if top else ():
            found.setdefault(path.stem, path)
    return found


def file_of(homework: str, work: Path | None = None) -> Path:
    """Return the file of one set."""
    if homework in _course_sets():  # as for most checks, which so need not search any folder
        return _places.NOTEBOOKS / _FOLDER / f"{homework}.py"
    known = files(work)
    if homework not in known:
        near = suggestion(str(homework), known) or f" There are: {', '.join(known)}."
        raise UserError(f'"{homework}": no such homework set.{near}')
    return known[homework]


def of(homework: str, work: Path | None = None) -> dict[str, Problem]:
    """Return the problems of a set by their full names, such as "hw03.convolve"."""
    return load(file_of(homework, work))


def find(name: str) -> Problem:
    """Return a problem by its full name."""
    if not isinstance(name, str):
        raise UserError('The name of the problem comes first, as in check("hw01.counts", counts).')
    homework = set_of(name)
    if homework in _course_sets() or homework in files():
        known = of(homework)
    else:
        known = {full: found for each in _course_sets() for full, found in of(each).items()}
    if name in known:
        return known[name]
    (nearest,) = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0)
    cause = "no such problem"
    if homework and not suggestion(homework, files()):  # which would also find the set itself
        cause += f", since your work folder has no file {_FOLDER}/{homework}.py"
    raise UserError(f'"{name}": {cause}. Did you mean "{nearest}"?')


def set_of(name: str) -> str:
    """Return the set's part of a problem's full name."""
    return name.rpartition(".")[0]


def load(path: Path) -> dict[str, Problem]:
    """Return the problems in a file. It is read again after its author has changed it."""
    facts = path.stat()
    return _loaded(path, (facts.st_mtime_ns, facts.st_size))


@functools.cache
def is_set_file(filename: str) -> bool:
    """Say whether a file of code is a set of problems, by whichever path it was imported."""
    folder = Path(filename).resolve().parent
    is_in_course = folder.parent == _places.NOTEBOOKS
    return folder.name == _FOLDER and (is_in_course or _places.is_work_folder(folder.parent))


@functools.cache
def _course_sets() -> tuple[str, ...]:
    return tuple(files(_places.NOTEBOOKS))


@functools.cache
def _loaded(path: Path, _version: object) -> dict[str, Problem]:
    where = f"{_FOLDER}/{path.name}"
    module = sys.modules[f"problems_{path.stem}"] = ModuleType(f"problems_{path.stem}")
    module.__file__ = str(path)
    try:
        # An import might take its bytecode from before the author's last change.
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except Exception as error:
        steps = traceback.extract_tb(error.__traceback__)
        lines = [step.lineno for step in steps if step.filename == str(path)]
        line = f", line {lines[-1]}" if lines else ""
        raise UserError(f"{where}{line}: {type(error).__name__}: {error}") from None

    listed = getattr(module, "PROBLEMS", [])
    is_list = isinstance(listed, list | tuple) and len(listed) > 0
    if not (is_list and all(isinstance(problem, Problem) for problem in listed)):
        raise UserError(f"{where} needs a list PROBLEMS of Function, ByHand and Application.")
    named: dict[str, Problem] = {}
    for problem in listed:
        name = f"{path.stem}.{problem.name}"
        if name in named:
            raise UserError(f'Two problems of {path.stem} are named "{problem.name}".')
        named[name] = problem
    return named
