"""Reading notebooks, and the form in which they are stored."""

import json
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from labkit._support import _environment
from labkit._support._errors import UserError

TIMED = "nbval-ignore-output"  # the tag of a cell that prints a time
COMMENT = re.compile(r"(?s)<!--.*?-->")  # in Markdown; JupyterLab does not show it


def read(path: Path) -> NotebookNode:
    """Return the notebook in a file."""
    try:
        text = path.read_text(encoding="utf-8-sig")
        if not {"cells", "nbformat"} <= set(stored := json.loads(text)):
            raise ValueError
        return nbformat.reads(json.dumps(_completed(stored)), as_version=4)
    except (ValueError, TypeError, AttributeError, KeyError, nbformat.ValidationError):
        raise UserError(f'"{path}": this is not a Jupyter notebook, or it is damaged.') from None


def _completed(stored: dict[str, Any]) -> dict[str, Any]:
    """Add what other editors leave out, and give each pasted cell an id of its own."""
    stored.setdefault("metadata", {})
    stored["nbformat_minor"], taken = max(5, stored.get("nbformat_minor", 0)), set()
    for n, cell in enumerate(stored["cells"]):
        cell.setdefault("metadata", {})
        if cell["cell_type"] == "code":
            cell.update({"outputs": [], "execution_count": None} | cell)
        while cell.setdefault("id", f"cell-{n}") in taken:
            cell["id"] = f"{cell['id'][:50]}-{n}"
        taken.add(cell["id"])
    return stored


def facts(path: Path) -> dict[str, Any]:
    """Return what a notebook's metadata tells labkit. A damaged one is reported when it is run."""
    try:
        return dict(read(path).metadata.get("labkit", {}))
    except (UserError, ValueError, TypeError):
        return {}


def to_bytes(notebook: NotebookNode) -> bytes:
    """Return a notebook's file."""
    return (nbformat.writes(notebook) + "\n").encode()


def title(notebook: NotebookNode, default: str) -> str:
    """Return a notebook's first top-level heading."""
    prose = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    lines = (line for source in prose for line in COMMENT.sub("", source).splitlines())
    return next((line[2:].strip() for line in lines if line.startswith("# ")), default)


def settle(notebook: NotebookNode) -> None:
    """Remove from a notebook that has run all that would differ on the next run or machine."""
    drop_live_views(notebook)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        if TIMED in cell.metadata.get("tags", []):
            cell.outputs = []


def drop_live_views(notebook: dict[str, Any]) -> None:
    """Leave only the still picture of each explorer. Its widgets die with the kernel."""
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if "labkit" in output.get("metadata", {}):
                output["data"].pop(_environment.WIDGET_VIEW, None)


def before_save(model: dict[str, Any], **_: object) -> None:
    """JupyterLab's pre-save hook. Without it a reopened explorer says "model not found"."""
    if model["type"] == "notebook" and model.get("content"):
        drop_live_views(model["content"])
