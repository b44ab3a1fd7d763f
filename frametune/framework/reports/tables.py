"""A table as CSV, Markdown or LaTeX. Whatever a cell holds, it stays text."""

import csv
import io
import re
from collections.abc import Iterable
from string import Template

from frametune.framework.assessment import Label, Table
from frametune.framework.reports.text import cells, numeric_columns, printable

_FORMULA = re.compile(r"(^|;)(?=\s*[-+=@＝＋－＠])")
_PLAIN_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?(e[-+]?\d+)?")
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|$~&#@]|:(?=//|\w+:)|(?<=www)\.")
_LATEX = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        # Braces keep a row's first character from being read as an argument of the \\ above it.
        **{character: "{" + character + "}" for character in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
        "−": "$-$",
        "⁴": "$^4$",
        "⁶": "$^6$",
        "δ": r"$\delta$",
        "Δ": r"$\Delta$",
    }
)
_ROWS_ON_A_PAGE = 40
_LATEX_TABLE = Template(
    r"""\begin{table}
  \centering\small
  \caption{$caption}
  \resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%
  \begin{tabular}{$alignment}
    \toprule
$headings
    \midrule
$rows
    \bottomrule
  \end{tabular}}
\end{table}
"""
)


def to_csv(table: Table) -> str:
    """Numbers keep every digit. Text that a spreadsheet would run starts with an apostrophe."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(
        map(_inert, row) for row in (table.headings, *table.rows)
    )
    return output.getvalue()


def _inert(value: Label | None) -> Label | None:
    if not isinstance(value, str) or _PLAIN_NUMBER.fullmatch(value):
        return value
    # Where the decimal mark is a comma, a spreadsheet starts a new cell after each semicolon.
    return _FORMULA.sub(r"\1'", printable(value))


def to_markdown(table: Table) -> str:
    def row(texts: Iterable[str]) -> str:
        return "| " + " | ".join(map(_markdown, texts)) + " |"

    rule = "|" + "".join("---:|" if right else "---|" for right in numeric_columns(table))
    body = "\n".join([row(table.headings), rule, *map(row, cells(table))])
    title = table.title.strip() and f"**{_markdown(table.title.strip())}**"
    caption = table.caption.strip() and f"*{_markdown(table.caption.strip())}*"
    return "\n\n".join(filter(None, [title, body, caption])) + "\n"


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def to_latex(table: Table) -> str:
    """A floating table no wider than the text. A long one goes on, a page at a time."""
    alignment = "".join("r" if right else "l" for right in numeric_columns(table))
    headings = _latex_row(map(_stacked, table.headings))
    rows = [_latex_row(map(_latex, row)) for row in cells(table)]
    caption = ". ".join(filter(None, [table.title, table.caption]))
    pages = [
        _LATEX_TABLE.substitute(
            caption=_latex(f"{table.title}, continued" if start else caption),
            alignment=alignment,
            headings=headings,
            rows="\n".join(rows[start : start + _ROWS_ON_A_PAGE]),
        )
        for start in range(0, len(rows) or 1, _ROWS_ON_A_PAGE)
    ]
    return "% Needs \\usepackage{booktabs,graphicx}\n" + "\\clearpage\n".join(pages)


def _latex_row(texts: Iterable[str]) -> str:
    return "    " + " & ".join(texts) + r" \\"


def _stacked(heading: str) -> str:
    """A long heading goes on two lines, which keeps its column narrow."""
    first, _, rest = heading.rpartition(" ") if heading.endswith(")") else heading.partition(" ")
    if len(heading) < 9 or not (first and rest):
        return _latex(heading)
    return rf"\shortstack{{{_latex(first)}\\{_latex(rest)}}}"


def _latex(text: str) -> str:
    return printable(text).translate(_LATEX)
