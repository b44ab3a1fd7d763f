"""A table as CSV, Markdown or LaTeX. Whatever a cell holds, it stays text."""

import csv
import io
import re
from collections.abc import Iterable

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
    """A floating table. It needs the booktabs package."""

    def row(texts: Iterable[str]) -> str:
        return "    " + " & ".join(map(_latex, texts)) + r" \\"

    alignment = "".join("r" if right else "l" for right in numeric_columns(table))
    caption = ". ".join(filter(None, [table.title, table.caption]))
    lines = [
        r"% Needs \usepackage{booktabs}",
        r"\begin{table}",
        r"  \centering\small",
        rf"  \caption{{{_latex(caption)}}}",
        rf"  \begin{{tabular}}{{{alignment}}}",
        r"    \toprule",
        row(table.headings),
        r"    \midrule",
        *map(row, cells(table)),
        r"    \bottomrule",
        r"  \end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _latex(text: str) -> str:
    return printable(text).translate(_LATEX)
