"""The glossary, derived from the lectures.

A Markdown cell that teaches a term says so in its metadata: {"labkit": {"terms": {term: meaning}}}.
"""

import itertools
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

from nbformat import NotebookNode, v4

from labkit._support import _places
from labkit.course import _notebook, _paths

PATH = _places.NOTEBOOKS / "glossary.ipynb"

_START = "# Glossary\n\nEach term links to the section of the lecture that teaches it."


def derive() -> NotebookNode:
    """Return the glossary. A term that several lectures teach has the first one's meaning."""
    lines: dict[str, str] = {}
    for lecture in _paths.shipped("lectures"):
        for term, meaning, link in _terms(lecture):
            key = _sorted_as(term)
            lines[key] = (
                f"{lines[key]}; {link}" if key in lines else f"- **{term}.** {meaning} {link}"
            )
    cells = [v4.new_markdown_cell(_START, id="start")]
    for letter, keys in itertools.groupby(sorted(lines), lambda key: key[0].upper()):
        text = "\n".join([f"## {letter}", "", *(lines[key] for key in keys)])
        cells.append(v4.new_markdown_cell(text, id=f"letter-{ord(letter)}"))
    kernel = _notebook.read(_places.NOTEBOOKS / "index.ipynb").metadata.kernelspec
    notebook = v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    _notebook.settle(notebook)
    return notebook


def _terms(lecture: Path) -> Iterator[tuple[str, str, str]]:
    cells = [cell for cell in _notebook.read(lecture).cells if cell.cell_type == "markdown"]
    headings = [re.findall(r"(?m)^#{1,3} (.*)$", cell.source) for cell in cells]
    every, section = [*itertools.chain(*headings)], ""
    for cell, own in zip(cells, headings, strict=True):
        # A link needs a heading that stands once, and is plain text.
        section = next((h for h in own if every.count(h) == 1 and not set(h) & set("$`*")), section)
        address = f"lectures/{lecture.name}#{quote(section.replace(' ', '-'), ',:?')}"
        for term, meaning in cell.metadata.get("labkit", {}).get("terms", {}).items():
            yield term, meaning, f"[{lecture.stem[:2]}, {section}]({address})"


def _sorted_as(term: str) -> str:
    """Spell out Greek letters, and drop accents and signs."""
    letters = unicodedata.normalize("NFKD", term).lower()
    spelled = (unicodedata.name(c).split()[-1] if "α" <= c <= "ω" else c for c in letters)
    return re.sub(r"[^a-z0-9]", "", "".join(spelled).lower())
