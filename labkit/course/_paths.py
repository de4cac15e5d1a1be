"""The paths that a command is given: notebooks to read, and folders to write."""

import difflib
import os
import uuid
from collections.abc import Sequence
from pathlib import Path

from labkit._support import _places
from labkit._support._errors import UserError

ERRATA = _places.NOTEBOOKS.parent / "docs" / "errata.md"


def shipped(*folders: str) -> list[Path]:
    """Return the course's notebooks in the given folders; "." holds the index."""
    return [
        path for folder in folders for path in sorted((_places.NOTEBOOKS / folder).glob("*.ipynb"))
    ]


def select(names: Sequence[str], among: Sequence[Path]) -> list[Path]:
    """Return the notebooks that numbers, names or paths stand for, or all if none is given."""
    return list(dict.fromkeys(_one(name, among) for name in names)) if names else list(among)


def _one(name: str, among: Sequence[Path]) -> Path:
    path = Path(os.path.expanduser(name))  # noqa: PTH111 - Path's own raises for an unknown user
    if path.is_file():
        return path.resolve()
    key = name.removesuffix(".ipynb").lower().zfill(2)
    found = [notebook for notebook in among if key == notebook.stem.lower()]
    found = found or [notebook for notebook in among if key in notebook.stem.split("-", 1)]
    if found:
        rivals = [f'"{notebook}"' for notebook in found if notebook.parent == found[0].parent]
        if len(rivals) > 1:
            raise UserError(f'"{name}" could be {" or ".join(rivals)}. Give the one that you mean.')
        return found[0]
    if len(path.parts) > 1 or not among:
        raise UserError(f'"{name}": no such notebook file.')
    stems = [notebook.stem for notebook in among]
    numbered = [stem for stem in stems if stem[:2].isdecimal()]
    if key.isdecimal() and numbered:
        near = sorted(sorted(numbered, key=lambda stem: abs(int(stem[:2]) - int(key)))[:3])
    else:
        near = [s for s in stems if key in s] or difflib.get_close_matches(key, stems, cutoff=0)
    raise UserError(f'"{name}": no such notebook. The nearest are {", ".join(near)}.')


def make_folder(folder: Path) -> None:
    """Create a folder if need be, and make sure that it can be written."""
    if folder.exists() and not folder.is_dir():
        raise UserError(f'"{folder}" is a file, but a folder is needed.')
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Where Windows denies access, tempfile would go on trying other names for hours.
        (probe := folder / f".{uuid.uuid4().hex}.partial").touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise UserError(f'"{folder}": the folder cannot be written ({error.strerror}).') from None
