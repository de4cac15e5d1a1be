"""``labkit refresh``: the stored outputs and the student copies, made anew."""

from pathlib import Path

from labkit._support import _writing
from labkit._support._errors import UserError
from labkit.course import _notebook, _points, _run, _student


def refresh(path: Path) -> str:
    """Run a notebook on the course's own samples and store it, unless a cell fails."""
    before = path.read_bytes()
    notebook = _notebook.read(path)
    if path.parent.name == "homework" and _student.is_copy(notebook):
        raise UserError("this is a student copy. Refresh its solution")
    if path.parent.name == "solutions":
        _points.fill_in(notebook, path)
    _run.execute(notebook, path.parent, _run.COURSE_DEFAULTS)
    _notebook.settle(notebook)
    if path.read_bytes() != before:
        raise UserError("it was edited while it ran, and is left as it is")
    files = {path: notebook}
    if path.parent.name == "solutions":
        files[_student.path_for(path)] = _student.derive(notebook)
    changed = [_writing.write_whole(to, _notebook.to_bytes(each)) for to, each in files.items()]
    if not any(changed):
        return "unchanged"
    return "stored, with its student copy" if len(files) > 1 else "stored"
