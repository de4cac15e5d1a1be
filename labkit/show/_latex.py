"""A table as LaTeX that fits the line of an article. It needs the packages in ``PACKAGES``."""

import unicodedata

from pylatexenc.latexencode import RULE_DICT, UnicodeToLatexConversionRule, UnicodeToLatexEncoder

PACKAGES = ("amssymb", "array", "graphicx")

_LINE = 66  # characters in a line of an article, at 10 points; a column's margins take two
_WIDEST_COLUMN = 30  # characters
_RAISED = {"<super>": "textsuperscript", "<sub>": "textsubscript"}
# TeX's usual fonts have a dash, and curly quotes, in the places of these.
_AS_TYPED = {
    ord("|"): r"\textbar{}",
    ord('"'): r"\texttt{\char34}",
    ord("'"): r"\textquotesingle{}",
    ord("`"): r"\textasciigrave{}",
}


def latex(headings: list[str], rows: list[list[str]], align: list[str], caption: str) -> bytes:
    """Return a ``table`` environment. A wide one gets smaller type, and then breaks its lines."""
    columns = list(zip(headings, *rows, strict=True))
    is_wide = sum(max(map(len, column)) + 2 for column in columns) > _LINE
    kinds = [
        _broken(column, side) if is_wide else side[0]
        for column, side in zip(columns, align, strict=True)
    ]
    head, *body = (" & ".join(map(_escaped, row)) + r" \\" for row in [headings, *rows])
    lines = [
        f"% Needs \\usepackage{{{','.join(PACKAGES)}}}",
        r"\begin{table}",
        r"\centering",
        *[r"\footnotesize\setlength{\tabcolsep}{3pt}"] * is_wide,
        # The widths are estimates, so what is still too wide is scaled down.
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{''.join(kinds)}}}",
        *[r"\hline", head, r"\hline", *body, r"\hline"],
        r"\end{tabular}}",
        *([rf"\caption{{{_escaped(caption)}}}"] if caption else []),
        r"\end{table}",
    ]
    return "\n".join([*lines, ""]).encode()


def _broken(column: tuple[str, ...], side: str) -> str:
    """Return the type of a column that breaks its heading and its long entries into lines."""
    words = " ".join(column).split()
    width = min(max(map(len, [*words, *column[1:], ""])), _WIDEST_COLUMN)
    ragged = "raggedright" if side == "left" else "raggedleft"
    return rf">{{\{ragged}\arraybackslash\hspace{{0pt}}}}p{{{0.6 * width + 0.6:.1f}em}}"


def _escaped(text: str) -> str:
    code = _encoder.unicode_to_latex(" ".join(text.split())).replace("--", "-{}-")
    # At the start of a row, these would be read as an argument of the line break before.
    return "{}" + code if code.startswith(("[", "*")) else code


def _unknown(letter: str) -> str:
    kind, _, plain = unicodedata.decomposition(letter).partition(" ")
    if kind in _RAISED and " " not in plain:
        return rf"\{_RAISED[kind]}{{{_escaped(chr(int(plain, 16)))}}}"
    return letter


_encoder = UnicodeToLatexEncoder(
    conversion_rules=[UnicodeToLatexConversionRule(RULE_DICT, _AS_TYPED), "defaults"],
    unknown_char_policy=_unknown,
    unknown_char_warning=False,
)
