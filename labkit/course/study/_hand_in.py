"""``labkit hand-in``: a homework set, run afresh, as one page with the score on top."""

import copy
import getpass
import itertools
import re
import textwrap
from collections.abc import Callable, Mapping
from datetime import datetime
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output

from labkit import _choice, _writing, homework
from labkit._errors import UserError
from labkit.course import _html, _markup, _notebook, _paths, _run
from labkit.course.study import _worksheet

_STOPPED = "labkit-stopped"
_ADDED = "labkit-added"
_VERDICT = re.compile(r"(?m)^(hw\d\d\.[\w-]+): (passed|not yet|not attempted)(?: \(.*?\)\. ?(.*))?")


def find(name: str) -> Path:
    """Return the notebook for a path, or for a set's name or number in the nearest work folder."""
    around = [work / "homework"] if (work := _choice.work_folder()) else []
    folders = [Path(), Path("homework"), Path(_choice.FOLDER, "homework"), *around]
    sets = [path for folder in folders for path in sorted(folder.glob("hw*.ipynb"))]
    if not sets and re.fullmatch(r"(hw)?\d+", name) and not Path(name).is_file():
        raise UserError(
            f'"{name}": there is no work folder here. Run this in yours, or give the file\'s path.'
        )
    is_number = name.isdecimal() and not Path(name).is_file()
    return _paths.select([f"hw{name.zfill(2)}" if is_number else name], sets)[0]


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
    if not sheet.variables:
        raise UserError(f'"{path}": this is no homework set. It has no check("hw...") in it.')
    if out.is_dir():
        raise UserError(f'"{out}" is a folder, and --out needs a file\'s name, such as mine.html.')
    _html.refuse_foreign(out)
    _writing.make_folder(out.parent)
    ran, stopped = _run_through(saved, sheet, path.parent, environment, timeout, say)
    verdicts = dict.fromkeys(sheet.variables, ("not checked", "")) | _verdicts(ran)
    ran.cells = [cell for cell in ran.cells if _ADDED not in cell.metadata]
    for line in (crashes := _crashes(ran)):
        say(line)
    worth, questions = homework.problems(), sheet.questions()
    rows = {problem: verdicts[problem] for problem in sheet.variables}
    earned = {problem: worth[problem] * (rows[problem][0] == "passed") for problem in rows}
    total = sum(worth[problem] for problem in sheet.variables)
    score = f"{sum(earned.values())} of {total} points from the checks."
    name = name or sheet.name()
    page = _html.page(
        "hand-in.html",
        title=_notebook.title(ran, path.stem),
        name=name or _account(),
        date=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z"),
        score=score,
        problems=[(problem, *rows[problem], earned[problem]) for problem in rows],
        worth=worth,
        questions=[(_markup.markdown(q.text, path.parent, {}), q) for q in questions],
        stopped=[*stopped, *crashes],
        cells=[_markup.cell(_without_hints(cell), path.parent) for cell in ran.cells],
    )
    _writing.write_whole(out, page)
    for problem, (_, remark) in rows.items():
        if "leaves the work" in remark:
            say(f"{problem}: {remark}")
    for question in (question for question in questions if not question.is_answered):
        start = textwrap.shorten(question.text, 70, placeholder=" ...")
        say(f"No answer yet to the question: {start}")
    if not name:
        say("Your name is missing. Put it into MY_NAME in the first code cell, or give --name.")
    if {standing for standing, _ in rows.values()} == {"not attempted"}:
        say("No problem is attempted. Did you save the notebook, or is your work in another file?")
    return score


def _run_through(
    saved: NotebookNode,
    sheet: _worksheet.Worksheet,
    folder: Path,
    environment: Mapping[str, str],
    timeout: int,
    say: Callable[[str], None],
) -> tuple[NotebookNode, list[str]]:
    """Run past every error. Not all code can be interrupted, so a stuck cell costs a new start."""
    plan, lines = _with_checks(saved, sheet), []
    while True:
        notebook = copy.deepcopy(plan)
        try:
            # nbclient's own joining of printed text takes minutes on one very long line.
            options = {"allow_errors": True, "skip_cells_with_tag": _STOPPED}
            _run.execute(notebook, folder, environment, timeout, coalesce_streams=False, **options)
        except _run.CellFailed as failure:
            cell = plan.cells[failure.index]
            cell.metadata.tags = [_STOPPED]
            if _ADDED not in cell.metadata:
                own = sum(_ADDED not in each.metadata for each in plan.cells[: failure.index])
                lines.append(f"Stopped {_run.cell_name(saved, own)}: {failure.cause}.")
                cell.outputs = [new_output("error", ename="", evalue="", traceback=lines[-1:])]
                say(f"{lines[-1]} Going on without it.")
        else:
            return notebook, lines


def _with_checks(saved: NotebookNode, sheet: _worksheet.Worksheet) -> NotebookNode:
    """Add a check of each answer where it is defined, and one at the end, when its helpers are."""

    def check(problem: str) -> NotebookNode:
        answer = f"globals().get({sheet.variables[problem]!r})"
        code = f"__import__('labkit.homework').homework.recheck({problem!r}, {answer})"
        return new_code_cell(code, metadata={_ADDED: True})

    # Jupyter's own exit() ends the kernel only later, in some other cell.
    start = new_code_cell("from sys import exit, exit as quit", metadata={_ADDED: True})
    plan, cells = copy.deepcopy(saved), [start]
    for cell, below in itertools.zip_longest(plan.cells, plan.cells[1:]):
        if cell.cell_type == "code":
            cell.outputs = []
        is_code = below is not None and below.cell_type == "code"
        unchecked = (
            p
            for p in sheet.defined_in(cell)
            if not (is_code and f'check("{p}"' in below.source[:80])
        )
        cells += [cell, *map(check, unchecked)]
    plan.cells = [*cells, *map(check, sheet.variables)]
    return plan


def _verdicts(notebook: NotebookNode) -> dict[str, tuple[str, str]]:
    """Return the last word on each problem that was attempted, and its remark."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    said = "\n".join(output.get("text") or output.get("evalue", "") for output in outputs)
    verdicts: dict[str, tuple[str, str]] = {}
    for problem, standing, remark in _VERDICT.findall(said):
        if standing != "not attempted" or problem not in verdicts:
            verdicts[problem] = standing, remark
    return verdicts


def _crashes(notebook: NotebookNode) -> list[str]:
    """Return a line for each cell that raised. One that waits for an answer only says so."""
    lines = []
    missing: set[str] = set()
    for index, cell in enumerate(notebook.cells):
        for error in (output for output in cell.get("outputs", []) if output.get("ename")):
            unknown = re.match(r"name '(\w+)' is not defined", error.evalue)
            if error.ename == "NotImplementedError" or (unknown and unknown[1] in missing):
                error.traceback = ["This cell waits for a problem that is not answered yet."]
                missing.update(_worksheet.assigned(cell))
            elif unknown and cell.source.startswith("check("):
                error.traceback = [
                    f"`{unknown[1]}` is not defined yet. The table on top has the result."
                ]
            elif error.ename != "CheckFailed":
                where = _run.cell_name(notebook, index)
                lines.append(f"{error.ename} in {where}. What it should show is missing.")
    return lines


def _without_hints(cell: NotebookNode) -> NotebookNode:
    if cell.cell_type == "markdown":
        cell.source = re.sub(r"(?s)<details><summary>Hint</summary>.*?</details>", "", cell.source)
    return cell


def _account() -> str:
    try:
        return f"No name given (account {getpass.getuser()})"
    except (OSError, KeyError, ImportError):
        return "No name given"
