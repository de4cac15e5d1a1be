"""``labkit hand-in``: a homework set, run afresh, as one page with the score on top."""

import re
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_output

from labkit._support import _places, _writing
from labkit._support._errors import UserError
from labkit.course import _cells, _formulas, _html, _notebook, _paths, _points, _run
from labkit.course.study import _rerun, _worksheet
from labkit.course.study._privacy import PathRemover
from labkit.course.study._rerun import Mark
from labkit.course.study._worksheet import LACKING, Question

_LINKED_PHOTO = re.compile(
    r"(?i)(?<!!)\[[^][]*\]\((?!http)[^()]*\.(?:png|jpe?g|hei[cf]|webp|tiff?)>?\)"
)


def find(name: str) -> Path:
    """Return the notebook for a path, or for a set's name or number in the nearest work folder."""
    if Path(name).is_file():
        return Path(name).resolve()
    folders = [Path(), Path("homework"), Path(_places.DEFAULT_WORK_FOLDER, "homework")]
    if work := _places.work_folder():
        folders.append(work / "homework")
    notebooks = [path for folder in folders for path in sorted(folder.glob("*.ipynb"))]
    if re.fullmatch(r"(hw)?\d+", name):
        name = f"hw{name.removeprefix('hw').zfill(2)}"
        if not any(path.name.startswith("hw") for path in notebooks):
            raise UserError(
                f'"{name}": there is no work folder here. '
                "Run this in yours, or give the file's path."
            )
    try:
        return _paths.select([name], notebooks)[0]
    except UserError:  # a lecturer's own set need not have its name in its file's
        named = {path.resolve() for path in notebooks if _notebook.facts(path).get("set") == name}
        if len(named) != 1:
            raise
        return named.pop()


def write(
    path: Path,
    out: Path,
    environment: Mapping[str, str],
    timeout: int,
    say: Callable[[str], None],
    name: str | None = None,
) -> str:
    """Write the page for a notebook, and return its score as a sentence."""
    saved = _notebook.read(path)
    sheet = _worksheet.Worksheet(saved, path)
    if out.is_dir():
        raise UserError(f'"{out}" is a folder, and --out needs a file\'s name, such as mine.html.')
    _html.refuse_foreign(out)
    _paths.make_folder(out.parent)

    run = _rerun.rerun(saved, sheet, path.parent, environment, timeout, say)
    marks = {
        problem: Mark(LACKING, 0, "") if not mark.points and sheet.lacks(problem) else mark
        for problem, mark in run.marks.items()
    }
    worth = {problem: found.points for problem, found in sheet.problems.items()}
    earned = sum(mark.points for mark in marks.values())
    score = f"{earned} of {sum(worth.values())} points from the checks."
    name = name or run.name
    questions = sheet.questions()
    crashes = _crashes(run.notebook)

    without_paths = PathRemover(path)
    renderer = _cells.Renderer(path.parent, typeset=_formulas.MathML(), trusts_outputs=False)
    cells = [
        renderer.cell(without_paths.cell(_for_the_page(c, earned))) for c in run.notebook.cells
    ]
    missing = [
        f'The picture "{each}" was not found, or is no picture.' for each in renderer.missing
    ]
    page = _html.page(
        "hand-in.html",
        title=_notebook.title(saved, path.stem),
        name=name or "No name given",
        date=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z"),
        score=score,
        warnings=[without_paths.text(line) for line in [*run.stopped, *crashes, *missing]],
        marks=marks,
        worth=worth,
        questions=[(renderer.markdown(question.text), question) for question in questions],
        cells=cells,
    )
    _writing.write_whole(out, page)

    for line in [*crashes, *missing, *_reminders(marks, questions, name)]:
        say(line)
    return score


def _reminders(
    marks: Mapping[str, Mark], questions: Sequence[Question], name: str
) -> Iterator[str]:
    """Yield what a student should know before handing the page in."""
    for problem, mark in marks.items():
        is_a_score = mark.points and "leaves the work" not in mark.remark
        if mark.remark and not is_a_score:
            yield f"{problem}: {mark.remark}"
    if lacking := [problem for problem, mark in marks.items() if mark.status == LACKING]:
        yield (
            f"This notebook lacks {', '.join(lacking)}. For a fresh copy of the set, rename yours "
            "and start the course again."
        )
    for question in questions:
        if question.status == "not answered":
            start = textwrap.shorten(question.text, 70, placeholder=" ...")
            yield f"No answer yet to the question: {start}"
    if not name:
        yield "Your name is missing. Put it into MY_NAME in the first code cell, or give --name."
    if all(mark.status in ("not attempted", LACKING) for mark in marks.values()):
        yield "No problem is attempted. Did you save the notebook, or is your work in another file?"


def _crashes(notebook: NotebookNode) -> list[str]:
    """Return a line for each cell that raised. One that waits for an answer only says so."""
    lines = []
    waiting: set[str] = set()  # the names that such cells would have defined
    for index, cell in enumerate(notebook.cells):
        for error in cell.get("outputs", []):
            if not error.get("ename") or error.ename == "CheckFailed":
                continue
            unknown = re.match(r"name '(\w+)' is not defined", error.evalue)
            if error.ename == "NotImplementedError" or (unknown and unknown[1] in waiting):
                error.traceback = ["This cell waits for a problem that is not answered yet."]
                waiting.update(_worksheet.assigned(cell))
            elif unknown and cell.source.startswith("check("):
                line = f"`{unknown[1]}` is not defined yet. The table on top has the result."
                error.traceback = [line]
            else:
                where = _run.cell_name(notebook, index)
                lines.append(f"{error.ename} in {where}. What it should show is missing.")
    return lines


def _for_the_page(cell: NotebookNode, earned: int) -> NotebookNode:
    """Drop a cell's hint, show the photos that it only links to, and leave no second score."""
    if cell.cell_type == "markdown":
        cell.source = _LINKED_PHOTO.sub(r"!\g<0>", _points.HINT.sub("", cell.source))
    elif cell.cell_type == "code" and "progress(" in cell.source:
        printed = "".join(output.get("text", "") for output in cell.outputs)
        if "from the checks." in printed and f"\n{earned} of " not in printed:
            cell.outputs = [new_output("stream", text="The table on top has the final score.")]
    return cell
