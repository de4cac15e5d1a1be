"""A notebook's cells as HTML, with their pictures inside it.

Pictures that a text links to are read from ``folder``. On a slide or in an output, they never
come from outside ``within``.
"""

import base64
import html
import itertools
import mimetypes
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from labkit.course._run import COLOR_CODE

_QUESTION = re.compile(r"(?s)<details>\s*<summary>(.*?)</summary>(.*)</details>")
_LONGEST_TEXT = 20_000  # characters of one output; a print in a loop can make millions


def cell(source: NotebookNode, folder: Path, within: Path | None = None) -> str:
    """Return a cell with its outputs."""
    if source.cell_type == "markdown":
        text = markdown(source.source, folder, source.get("attachments", {}))
        is_answer = source.metadata.get("nbgrader", {}).get("solution")
        return f'<div class="answer">{text}</div>' if is_answer else text
    if source.cell_type != "code":
        return _text(source.source)
    code = highlight(source.source, PythonLexer(), HtmlFormatter(noclasses=True, nowrap=True))
    return f'<pre class="code">{code}</pre>{outputs(source, folder, within)}'


def outputs(source: NotebookNode, folder: Path, within: Path | None = None) -> str:
    """Return the outputs of a code cell."""
    each = (output(shown, folder, within) for shown in _joined(source))
    return "".join(f'<div class="output">{markup}</div>' for markup in each)


def markdown(text: str, folder: Path, attachments: Mapping[str, Any]) -> str:
    """Return Markdown with its mathematics as MathML. Any HTML in it stays text."""
    return _parser(folder, attachments, _mathematics).render(text)


def on_slide(
    text: str, folder: Path, attachments: Mapping[str, Any], within: Path | None = None
) -> str:
    """Return Markdown with its mathematics marked for MathJax, and its questions foldable."""

    def tex(source: str, options: dict[str, Any]) -> str:
        return (r"\[%s\]" if options["display_mode"] else r"\(%s\)") % html.escape(source)

    parser = _parser(folder, attachments, tex, within)

    def question(found: re.Match[str]) -> str:
        asked = f"<summary>{parser.renderInline(found[1])}</summary>"
        return f"<details>{asked}{parser.render(found[2])}</details>"

    pieces = re.split(r"(?s)(<details>.*?</details>)", text)
    return "".join(
        question(found) if (found := _QUESTION.fullmatch(piece)) else parser.render(piece)
        for piece in pieces
    )


def _parser(
    folder: Path,
    attachments: Mapping[str, Any],
    tex: Callable[[str, dict[str, Any]], str],
    within: Path | None = None,
) -> MarkdownIt:
    def image(_renderer: Any, tokens: Any, n: int, *_: Any) -> str:
        address, alt = unquote(tokens[n].attrs["src"]), html.escape(tokens[n].content)
        data = _embedded(address, folder, attachments, within)
        missing = f"<em>[picture not found: {html.escape(address)}]</em>"
        return f'<img src="{html.escape(data)}" alt="{alt}">' if data else missing

    def link(_renderer: Any, tokens: Any, n: int, *_: Any) -> str:
        address = tokens[n].attrs["href"]  # other notebooks do not travel with the page
        return f'<a href="{html.escape(address)}">' if address.startswith("http") else "<a>"

    parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
    parser.use(dollarmath_plugin, renderer=tex, double_inline=True, allow_labels=False)
    parser.use(amsmath_plugin, renderer=lambda source: tex(source, {"display_mode": True}))
    parser.add_render_rule("image", image)
    parser.add_render_rule("link_open", link)
    return parser


def _mathematics(tex: str, options: dict[str, Any]) -> str:
    try:
        tree = convert_to_element(tex, display="block" if options["display_mode"] else "inline")
    except Exception:  # the converter has an exception of its own for each kind of typing slip
        return f"<code>{html.escape(tex)}</code>"
    for element in tree.iter():
        # The converter's own serializer would also turn a typed "<" into markup.
        element.text = element.text and html.unescape(element.text)
    return ElementTree.tostring(tree, encoding="unicode")


def _embedded(
    address: str, folder: Path, attachments: Mapping[str, Any], within: Path | None
) -> str | None:
    if address.startswith("data:image/"):
        return address
    for mime, content in attachments.get(address.removeprefix("attachment:"), {}).items():
        return f"data:{mime};base64,{content}"
    mime = mimetypes.guess_type(address)[0] or ""
    try:
        if within and not (folder / address).resolve().is_relative_to(within.resolve()):
            return None
        content = (folder / address).read_bytes() if mime.startswith("image/") else b""
    except (OSError, ValueError):
        return None
    return f"data:{mime};base64,{base64.b64encode(content).decode()}" if content else None


def _joined(source: NotebookNode) -> Iterator[NotebookNode]:
    """Yield a cell's outputs, with each stretch of printed text as one."""
    for is_text, group in itertools.groupby(source.outputs, lambda o: o.output_type == "stream"):
        if is_text:
            yield NotebookNode(output_type="stream", text="".join(o.text for o in group))
        else:
            yield from group


def output(shown: NotebookNode, folder: Path, within: Path | None = None) -> str:
    """Return one output, in the richest form that it has."""
    if shown.output_type == "stream":
        return _text(shown.text)
    if shown.output_type == "error":
        return _text("\n".join(shown.traceback), "error")
    data = dict(shown.data)
    if "image/svg+xml" in data:
        data["image/svg+xml"] = base64.b64encode(data["image/svg+xml"].encode()).decode()
    for mime in ("image/png", "image/jpeg", "image/webp", "image/svg+xml"):
        if mime in data:
            facts = shown.metadata.get(mime, {})
            kind = "unconfined" if facts.get("unconfined") else ""
            source, alt = html.escape(data[mime]), html.escape(facts.get("alt", ""))
            sides = (side for side in ("width", "height") if isinstance(facts.get(side), int))
            size = "".join(f' {side}="{facts[side]}"' for side in sides)
            return f'<img class="{kind}"{size} src="data:{mime};base64,{source}" alt="{alt}">'
    if "text/html" in data:
        return str(data["text/html"])
    if text := data.get("text/markdown") or data.get("text/latex"):
        return _parser(folder, {}, _mathematics, within).render(text)
    return _text(data.get("text/plain", ""))


def _text(text: str, kind: str = "") -> str:
    text = COLOR_CODE.sub("", text)
    if (excess := len(text) - _LONGEST_TEXT) > 0:
        half = _LONGEST_TEXT // 2
        text = f"{text[:half]}\n[{excess} characters left out]\n{text[-half:]}"
    return f'<pre class="{kind}">{html.escape(text)}</pre>'
