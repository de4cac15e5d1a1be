"""Tables, for the notebook and as CSV and LaTeX."""

import csv
import html
import io
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from tabulate import tabulate

from labkit._support._errors import UserError
from labkit.show import _export
from labkit.show._output import PLAIN, caption_html, publish_html


def table(
    columns: Mapping[Any, Iterable[Any]] | Iterable[Mapping[Any, Any]],
    *,
    digits: int | Mapping[Any, int] = 2,
    name: str | None = None,
    caption: str = "",
) -> None:
    """Show a table: a dictionary from heading to column, or a list of rows that are dictionaries.

    Floats are shown with ``digits`` decimals, which may be a dictionary by heading. None is blank.
    """
    if not isinstance(columns, Mapping):
        records = list(columns)
        keys = dict.fromkeys(key for record in records for key in record)
        columns = {key: [record.get(key) for record in records] for key in keys}
    if not all(isinstance(column, Iterable) for column in columns.values()):
        raise UserError("Each column must be a list. For one row, put the dictionary in a list.")
    values = {heading: list(column) for heading, column in columns.items()}
    if len({len(column) for column in values.values()}) != 1:
        lengths = ", ".join(f"{heading}: {len(column)}" for heading, column in values.items())
        raise UserError(f"A table needs columns of one length, but has {lengths or 'none'}.")
    texts = [
        [
            _text(v, digits.get(heading, 2) if isinstance(digits, Mapping) else digits)
            for v in column
        ]
        for heading, column in values.items()
    ]
    headings = [str(h) for h in values]
    rows = [list(row) for row in zip(*texts, strict=True)]
    align = ["left" if any(isinstance(v, str) for v in c) else "right" for c in values.values()]
    markup = _html(headings, rows, align)
    if _export.wanted(name):
        from labkit.show._latex import latex  # its tables of characters are slow to load

        files = {"csv": _csv(headings, rows), "tex": latex(headings, rows, align, caption)}
        _export.save(name, "table", caption, files, html=markup)
    plain = tabulate(rows, headings, disable_numparse=True)
    publish_html(markup + caption_html(caption), plain, name, "table")


def _text(value: Any, digits: int) -> str:
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        return f"{float(value):z.{digits}f}"
    return "" if value is None else str(value)


def _html(headings: list[str], rows: list[list[str]], align: list[str]) -> str:
    def line(tag: str, cells: list[str]) -> str:
        parts = (
            f'<{tag} style="text-align:{side}">{html.escape(cell)}</{tag}>'
            for cell, side in zip(cells, align, strict=True)
        )
        return f"<tr>{''.join(parts)}</tr>\n"

    body = "".join(line("td", row) for row in rows)
    start = f'<table class="{PLAIN}" style="font-size:1em">'
    return f"{start}\n<thead>{line('th', headings)}</thead>\n<tbody>\n{body}</tbody></table>"


def _csv(headings: list[str], rows: list[list[str]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows([_no_formula(cell) for cell in row] for row in [headings, *rows])
    text = file.getvalue()
    # Excel reads UTF-8 only after a byte-order mark, which other readers would rather not have.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _no_formula(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    try:
        float(cell)
    except ValueError:
        return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    return cell
