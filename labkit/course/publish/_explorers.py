"""An explorer on a page: the markup that explorer.js brings to life, and a kernel's frames."""

import html
import json
from collections.abc import Iterator, Sequence
from typing import Any

from nbclient import NotebookClient
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from labkit._support import _environment
from labkit.course import _cells

FOR_PROJECTOR = {_environment.FOR_PROJECTOR: "1"}
"""The environment of a kernel that draws for a deck."""


def found(cells: Sequence[NotebookNode]) -> Iterator[tuple[int, NotebookNode]]:
    """Yield each explorer's output, with the index of its cell."""
    for index, cell in enumerate(cells):
        for output in cell.get("outputs", []):
            if output.get("metadata", {}).get("labkit", {}).get("kind") == "explorer":
                yield index, output


def mount(output: NotebookNode, source: dict[str, Any] | None) -> None:
    """Turn an explorer's output into HTML, with frames from ``source``, or else as a still picture.

    The source holds the ``controls``, and the ``frames`` with their ``table`` or a kernel's
    ``number`` for the explorer.
    """
    picture = _cells.Renderer().output(output)
    if source is None:
        note = "This is a still picture. Its controls work in the notebook."
        if "number" in (facts := output.metadata.labkit):  # drawn for a deck, and so with no footer
            settings = (
                f"{each['name']} = {each['labels'][each['start']]}" for each in facts["controls"]
            )
            note += html.escape(f" Here {', '.join(settings)}.")
        markup = f'<p class="labkit-still">{note}</p>{picture}'
    else:
        encoded = html.escape(json.dumps(source, separators=(",", ":")))
        sound = f'<div class="labkit-sound">{output.metadata.labkit.get("sound", "")}</div>'
        markup = f'<div class="labkit-explorer" data-source="{encoded}">{picture}{sound}</div>'
    output.data, output.metadata = {"text/html": markup}, {}


async def frame(
    client: NotebookClient, index: int, number: int, state: Sequence[int], zoom: float, use: str
) -> dict[str, Any]:
    """Ask a kernel for a frame of the explorer in the cell ``index``. ``_in_kernel`` answers."""
    arguments = (int(number), [int(n) for n in state], float(zoom), use)
    module = "__import__('labkit.course.publish._in_kernel', fromlist=['*'])"
    request = new_code_cell(f"{module}.frame{arguments!r}")
    own = client.nb.cells[index]
    try:  # nbclient names this cell if the kernel fails, and stores the request in its place
        await client.async_execute_cell(request, index, store_history=False)
    finally:
        client.nb.cells[index] = own
    last = request.outputs[-1]
    if last.output_type == "error":
        return {"error": f"{last.ename}: {last.evalue}"}
    return next(o.data["application/json"] for o in request.outputs[::-1] if "data" in o)
