"""The two ways to typeset a formula: for a page that has MathJax, and for one with no script."""

import html
import re
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"  # with up to two more levels inside it
_DEFINITION = re.compile(rf"\\(?:re)?newcommand\s*(?:\{{\\\w+\}}|\\\w+)\s*(?:\[\d\])?\s*{_GROUP}")


def for_mathjax(tex: str, is_displayed: bool) -> str:
    return rf"\[{html.escape(tex)}\]" if is_displayed else rf"\({html.escape(tex)}\)"


class MathML:
    """Typesets the formulas of one notebook. A macro holds from its definition on."""

    def __init__(self) -> None:
        self._macros = ""

    def __call__(self, tex: str, is_displayed: bool) -> str:
        self._macros += "".join(_DEFINITION.findall(tex))
        tex = _DEFINITION.sub("", tex).strip()
        if not tex:
            return ""
        try:
            display = "block" if is_displayed else "inline"
            tree = convert_to_element(self._macros + tex, display=display)
        except Exception:  # the converter has an exception of its own for each kind of typing slip
            return f"<code>{html.escape(tex)}</code>"
        for element in tree.iter():
            element.attrib.pop("href", None)
            # The converter's own serializer would also turn a typed "<" into markup.
            element.text = element.text and html.unescape(element.text)
        return ElementTree.tostring(tree, encoding="unicode")
