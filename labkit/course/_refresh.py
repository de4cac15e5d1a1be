"""``labkit refresh``: the stored outputs, made anew."""

from pathlib import Path

from labkit._errors import UserError
from labkit.course import _notebook, _paths, _run


def refresh(path: Path) -> str:
    """Run a notebook on the course's own samples and store it, unless a cell fails."""
    before = path.read_bytes()
    notebook = _notebook.read(path)
    _run.execute(notebook, path.parent, _run.COURSE_DEFAULTS)
    _notebook.settle(notebook)
    if path.read_bytes() != before:
        raise UserError("it was edited while it ran, and is left as it is")
    return "stored" if _paths.write_whole(path, _notebook.to_bytes(notebook)) else "unchanged"
