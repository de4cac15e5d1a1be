"""A notebook's cells as HTML that needs no script, font or other file."""

import base64
import html
import itertools
import mimetypes
from collections.abc import Iterator, Mapping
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

_LONGEST_TEXT = 20_000  # characters of one output; a print in a loop can make millions


def cell(source: NotebookNode, folder: Path) -> str:
    """Return a cell with its outputs. Pictures that its text links to are read from ``folder``."""
    if source.cell_type == "markdown":
        text = markdown(source.source, folder, source.get("attachments", {}))
        is_answer = source.metadata.get("nbgrader", {}).get("solution")
        return f'<div class="answer">{text}</div>' if is_answer else text
    if source.cell_type != "code":
        return _text(source.source)
    code = highlight(source.source, PythonLexer(), HtmlFormatter(noclasses=True, nowrap=True))
    outputs = (f'<div class="output">{_output(each, folder)}</div>' for each in _joined(source))
    return f'<pre class="code">{code}</pre>{"".join(outputs)}'


def markdown(text: str, folder: Path, attachments: Mapping[str, Any]) -> str:
    """Return Markdown with its mathematics as MathML. Any HTML in it stays text."""

    def image(_renderer: Any, tokens: Any, n: int, *_: Any) -> str:
        address, alt = unquote(tokens[n].attrs["src"]), html.escape(tokens[n].content)
        data = _embedded(address, folder, attachments)
        missing = f"<em>[picture not found: {html.escape(address)}]</em>"
        return f'<img src="{html.escape(data)}" alt="{alt}">' if data else missing

    def link(_renderer: Any, tokens: Any, n: int, *_: Any) -> str:
        address = tokens[n].attrs["href"]  # other notebooks do not travel with the page
        return f'<a href="{html.escape(address)}">' if address.startswith("http") else "<a>"

    parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
    parser.use(dollarmath_plugin, renderer=_mathematics, double_inline=True, allow_labels=False)
    parser.use(amsmath_plugin, renderer=lambda tex: _mathematics(tex, {"display_mode": True}))
    parser.add_render_rule("image", image)
    parser.add_render_rule("link_open", link)
    return parser.render(text)


def _mathematics(tex: str, options: dict[str, Any]) -> str:
    try:
        tree = convert_to_element(tex, display="block" if options["display_mode"] else "inline")
    except Exception:  # the converter has an exception of its own for each kind of typing slip
        return f"<code>{html.escape(tex)}</code>"
    for element in tree.iter():
        # The converter's own serializer would also turn a typed "<" into markup.
        element.text = element.text and html.unescape(element.text)
    return ElementTree.tostring(tree, encoding="unicode")


def _embedded(address: str, folder: Path, attachments: Mapping[str, Any]) -> str | None:
    if address.startswith("data:image/"):
        return address
    for mime, content in attachments.get(address.removeprefix("attachment:"), {}).items():
        return f"data:{mime};base64,{content}"
    mime = mimetypes.guess_type(address)[0] or ""
    try:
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


def _output(output: NotebookNode, folder: Path) -> str:
    if output.output_type == "stream":
        return _text(output.text)
    if output.output_type == "error":
        return _text("\n".join(output.traceback), "error")
    data = dict(output.data)
    if "image/svg+xml" in data:
        data["image/svg+xml"] = base64.b64encode(data["image/svg+xml"].encode()).decode()
    for mime in ("image/png", "image/jpeg", "image/svg+xml"):
        if mime in data:
            facts = output.metadata.get(mime, {})
            kind = "unconfined" if facts.get("unconfined") else ""
            source, alt = html.escape(data[mime]), html.escape(facts.get("alt", ""))
            return f'<img class="{kind}" src="data:{mime};base64,{source}" alt="{alt}">'
    if "text/html" in data:
        return str(data["text/html"])
    if text := data.get("text/markdown") or data.get("text/latex"):
        return markdown(text, folder, {})
    return _text(data.get("text/plain", ""))


def _text(text: str, kind: str = "") -> str:
    text = COLOR_CODE.sub("", text)
    if (excess := len(text) - _LONGEST_TEXT) > 0:
        half = _LONGEST_TEXT // 2
        text = f"{text[:half]}\n[{excess} characters left out]\n{text[-half:]}"
    return f'<pre class="{kind}">{html.escape(text)}</pre>'
