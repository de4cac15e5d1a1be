"""Where the course is, and which work folder the running notebook or command belongs to."""

import sys
from pathlib import Path

RECORD = ".labkit.json"  # of the notebooks that were copied into a work folder
CHOICE = ".labkit-files.json"  # of the picture and the voice that were chosen for it
DEFAULT_WORK_FOLDER = "my-course"

_PACKAGE = Path(__file__).resolve().parents[1]
IS_CHECKOUT = not (_PACKAGE / "notebooks").is_dir()
NOTEBOOKS = (_PACKAGE.parent if IS_CHECKOUT else _PACKAGE) / "notebooks"
"""The course's own folder: inside the package in a wheel, and beside it in a checkout."""


def notebook_folder() -> Path:
    """Return the folder of the running notebook, whatever os.chdir has done. Else it is "."."""
    ipython = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    return Path(shell.starting_dir) if shell else Path()


def is_work_folder(folder: Path) -> bool:
    """Say whether a folder has either of its two records. The other may have been lost."""
    return (folder / RECORD).is_file() or (folder / CHOICE).is_file()


def work_folder(start: Path | None = None) -> Path | None:
    """Return the work folder that a path lies in. The default is the running notebook's."""
    if start is None:
        return work_folder(notebook_folder()) or work_folder(Path())
    try:
        start = start.resolve()
        return next(filter(is_work_folder, (start, *start.parents)), None)
    except OSError:  # the current folder has been deleted, or one above it is closed
        return None
