"""Markdown and HTML as JupyterLab shows them, for the hand-in and the decks.

The steps are JupyterLab's own: set the formulas aside, render GitHub's Markdown, remove all that
could run, and put the formulas back. markdown-it renders, and nh3 removes.
"""

import html
import re
import uuid
from collections.abc import Callable
from urllib.parse import unquote

import nh3
from markdown_it import MarkdownIt
from mdit_py_plugins.tasklists import tasklists_plugin

Typesetter = Callable[[str, bool], str]
"""Returns the markup for some TeX, which is displayed on a line of its own or not."""
Embedder = Callable[[str], str | None]
"""Returns the data URI for a picture's address, or None if there is no such picture."""

# A formula may run over several lines, but not past a blank one.
_TEX = r"(?:\\.|(?!\n[ \t]*\n)[^\\])"
_FORMULA = re.compile(
    rf"""
      (?P<fence>`{{3,}}|~{{3,}}) .*? (?P=fence)   # Code and comments hold no formula.
    | (?P<ticks>`+) (?:(?!\n[ \t]*\n).)+? (?P=ticks)
    | <!-- .*? -->
    | \\\\\[ (?P<brackets>{_TEX}+?) \\\\\]
    | \\\\\( (?P<parentheses>{_TEX}+?) \\\\\)
    | (?P<environment> \\begin\{{(?P<name>[a-z]+\*?)\}} {_TEX}*? \\end\{{(?P=name)\}} )
    | (?P<escaped> \\\\?\$ )
    | \$\$ (?P<dollars>{_TEX}+?) \$\$
    | \$ (?P<dollar>{_TEX}+?) \$
    """,
    re.VERBOSE | re.DOTALL,
)
_DISPLAYED = ("brackets", "environment", "dollars")
_INLINE = ("parentheses", "dollar")

_TAGS = nh3.ALLOWED_TAGS | {"audio", "big", "font", "input", "source", "tfoot"}
_ATTRIBUTES = {
    **nh3.ALLOWED_ATTRIBUTES,
    "*": {"align", "class", "style", "title"},
    "audio": {"controls", "src"},
    "details": {"open"},
    "font": {"color", "face", "size"},
    "input": {"checked", "disabled", "type"},
    "source": {"src", "type"},
}
# With none of these can a text load a file, or cover other parts of its page.
_STYLES = {
    *("color", "background-color", "font-family", "font-size", "font-style", "font-weight"),
    *("text-align", "text-decoration", "vertical-align", "white-space", "line-height"),
    *("width", "height", "max-width", "display", "float", "padding", "border", "border-radius"),
}
_IMAGE_TAG = re.compile(r'<img(?: [\w-]+="[^"]*")*>')  # as nh3 writes one

_parser = MarkdownIt("commonmark").enable(["table", "strikethrough"]).use(tasklists_plugin)
_parser.validateLink = lambda _url: True  # type: ignore[method-assign,assignment]  # nh3 does that


def render(text: str, typeset: Typesetter, embed: Embedder) -> str:
    """Return Markdown as HTML that is safe to put into a page."""
    mark = f"formula{uuid.uuid4().hex}"
    placeholder = rf"{mark}n(\d+)n"
    formulas: list[re.Match[str]] = []

    def set_aside(found: re.Match[str]) -> str:
        if found["escaped"]:  # by one backslash for Markdown, and often another for MathJax
            return r"\$"
        if not any(found[kind] for kind in (*_DISPLAYED, *_INLINE)):
            return found[0]
        formulas.append(found)
        return f"{mark}n{len(formulas) - 1}n"

    def as_typed(text: str, escape: Callable[[str], str] = str) -> str:
        return re.sub(placeholder, lambda found: escape(formulas[int(found[1])][0]), text)

    def put_back(found: re.Match[str]) -> str:
        formula = formulas[int(found[1] or found[2])]
        tex = next(filter(None, formula.group(*_DISPLAYED, *_INLINE)))
        if any(formula.group(*_INLINE)):
            markup = f'<span class="math inline">{typeset(tex, False)}</span>'
            return f"<p>{markup}</p>" if found[1] else markup
        tag = "div" if found[1] else "span"
        return f'<{tag} class="math block">{typeset(tex, True)}</{tag}>'

    markup = sanitized(_parser.render(_FORMULA.sub(set_aside, text)), embed, as_typed)
    markup = re.sub(r"(?s)<code>.*?</code>", lambda code: as_typed(code[0], html.escape), markup)
    return re.sub(rf"<p>{placeholder}</p>|{placeholder}", put_back, markup)


def sanitized(markup: str, embed: Embedder, restore: Callable[[str], str] = str) -> str:
    """Return HTML with its pictures inside it, and with no script and no comment.

    ``restore`` is applied to the value of every attribute, so that no formula is typeset there.
    """
    missing: dict[str, str] = {}

    def filtered(tag: str, attribute: str, value: str) -> str | None:
        value = restore(value)
        if attribute == "href":  # other notebooks do not travel with the page
            return value if value.startswith(("http://", "https://", "mailto:")) else None
        if attribute != "src":
            return value
        if tag != "img":  # a phone's own formats of sound may say where it was recorded
            return value if value.startswith(("data:audio/wav", "data:audio/x-wav")) else None
        if picture := embed(value):
            return picture
        missing[key := uuid.uuid4().hex] = value
        return key

    def named_if_missing(tag: re.Match[str]) -> str:
        for key, address in missing.items():
            if key in tag[0]:
                return f"<em>[picture not found: {html.escape(file_name(address))}]</em>"
        return tag[0]

    clean = nh3.clean(
        markup,
        tags=_TAGS,
        attributes=_ATTRIBUTES,
        attribute_filter=filtered,
        filter_style_properties=_STYLES,
        url_schemes={"http", "https", "mailto", "data", "attachment", "file"},
    )
    return _IMAGE_TAG.sub(named_if_missing, clean) if missing else clean


def file_name(address: str) -> str:
    """Return the last part of a picture's address. Its folders are nobody else's business."""
    return re.split(r"[/\\]", unquote(address))[-1].removeprefix("attachment:")[:80]
