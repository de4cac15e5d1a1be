"""A function's own code, so that a lecture never shows a copy of it."""

import ast
import inspect
import textwrap
from collections.abc import Callable
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from labkit._support._errors import UserError
from labkit.show._output import PLAIN, publish_html


def source(function: Callable[..., Any], *, docstring: bool = False) -> None:
    """Show a function's code. Its docstring is cut to the first line unless asked for.

    ``docstring=True`` shows all of it.
    """
    try:
        code = textwrap.dedent(inspect.getsource(getattr(function, "py_func", function)))
    except (OSError, TypeError):
        raise UserError(f"There is no Python source to show for {function!r}.") from None
    if not docstring:
        code = _shortened(code)
    # The colors are for a light page, so the block brings one along for dark themes.
    block = "background:#F8F8F8;color:#000;padding:0.6em;margin:0;line-height:1.3"
    colored = highlight(code, PythonLexer(), HtmlFormatter(noclasses=True, nowrap=True))
    publish_html(f'<pre class="{PLAIN}" style="{block}">{colored}</pre>', code, None, "source")


def _shortened(code: str) -> str:
    try:
        definition: Any = ast.parse(code).body[0]
        text = ast.get_docstring(definition)
    except (SyntaxError, TypeError):  # a lambda comes with the rest of its line
        return code
    if not text:
        return code
    lines = code.splitlines(keepends=True)
    first = definition.body[0]
    summary = f'{" " * first.col_offset}"""{text.splitlines()[0]}"""\n'
    return "".join([*lines[: first.lineno - 1], summary, *lines[first.end_lineno :]])
