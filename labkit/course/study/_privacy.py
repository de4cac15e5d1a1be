"""Keeping the folders of a student's machine, which often hold their name, off the page."""

import re
from pathlib import Path

from nbformat import NotebookNode

from labkit._support import _places
from labkit.course._run import COLOR_CODE


class PathRemover:
    """Shortens each path to what lies within the work folder, or else within the home folder."""

    def __init__(self, notebook: Path) -> None:
        top = _places.work_folder(notebook) or notebook.resolve().parent
        home = Path.home()
        self._short: dict[str, str] = {}
        for folder, short in (top, top.name), (home, "~"), (home.resolve(), "~"):
            if folder != folder.parent:
                # An error message may show Windows' backslashes doubled.
                for spelling in str(folder), folder.as_posix(), repr(str(folder))[1:-1]:
                    self._short[spelling] = short
        longest_first = sorted(self._short, key=len, reverse=True)
        self._pattern = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, longest_first))})(?!\w)")

    def text(self, text: str) -> str:
        return self._pattern.sub(lambda found: self._short[found[0]], COLOR_CODE.sub("", text))

    def cell(self, cell: NotebookNode) -> NotebookNode:
        """Shorten the paths in a code cell, and in the text that it has put out."""
        if cell.cell_type != "code":
            return cell
        cell.source = self.text(cell.source)
        for output in cell.outputs:
            if output.output_type == "stream":
                output.text = self.text(output.text)
            elif output.output_type == "error":
                output.traceback = [self.text(line) for line in output.traceback]
            elif "labkit" not in output.metadata:
                for mime in output.data.keys() & {"text/plain", "text/html"}:
                    output.data[mime] = self.text(output.data[mime])
        return cell
