"""What a notebook's code says about its homework set: its name, and the answers that it checks."""

import ast
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from nbformat import NotebookNode

from labkit._support import _places
from labkit.homework import _catalog
from labkit.homework._problems import Problem


def name(notebook: NotebookNode, path: Path) -> str | None:
    """Return the set that a notebook belongs to.

    Its metadata names that, or else its title or its last cells. But a copy that is made for a
    new set starts with the old one's, so such a name counts only if the notebook checks that set.
    """
    stated = [notebook.metadata.get("labkit", {}).get("set")]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            stated += [f"hw{n}" for n in re.findall(r"(?m)^# Homework (\d\d)", cell.source)]
    stated += [given for cell in notebook.cells for given, _ in _calls(cell, "hand_in", "progress")]
    stated += re.findall(r"^hw\d\d", path.name)

    checked = Counter(_catalog.set_of(each) for cell in notebook.cells for each, _ in checks(cell))
    candidates = [each for each in stated if each in checked]
    candidates += [each for each, _ in checked.most_common()]
    return next(filter(None, [*candidates, *stated]), None)


def problems(homework: str, path: Path) -> dict[str, Problem]:
    """Return the problems of a set, as the notebook at a path finds them."""
    return _catalog.of(homework, _places.work_folder(path) or _places.NOTEBOOKS)


def checks(cell: NotebookNode) -> Iterator[tuple[str, str]]:
    """Yield each problem that a cell checks, with the expression that it gives as the answer."""
    for problem, others in _calls(cell, "check"):
        if others:
            yield problem, ast.unparse(others[0])


def tree(cell: NotebookNode) -> ast.Module:
    """Return a cell's code without its magics. That is empty for text, and after a typing slip."""
    without_magics = re.sub(r"(?m)^([ \t]*)[%!]", r"\1pass  # ", cell.source)
    for source in (cell.source, without_magics) if cell.cell_type == "code" else ():
        with suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
            return ast.parse(source)
    return ast.Module([], [])


def _calls(cell: NotebookNode, *functions: str) -> Iterator[tuple[str, list[ast.expr]]]:
    """Yield the first argument and the others, of each call that starts with a string."""
    if not any(function in cell.source for function in functions):
        return
    for node in ast.walk(tree(cell)):
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in functions:
            match [*node.args, *(keyword.value for keyword in node.keywords)]:
                case [ast.Constant(value=str(first)), *others]:
                    yield first, others
