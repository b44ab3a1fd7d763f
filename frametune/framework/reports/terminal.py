"""Reports for the terminal. They fit 80 columns, and colour only repeats what the words say."""

import re
from collections.abc import Mapping, Sequence

from attrs import evolve
from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table as Grid
from rich.text import Text

from frametune.framework.assessment import Assessment, Table
from frametune.framework.reports import summary
from frametune.framework.reports.text import (
    capitalized,
    cells,
    counted,
    fails,
    numeric_columns,
    printable,
    quantity,
    ratio_column,
    row_ratios,
)
from frametune.framework.result import Result

_GAP = 2
_LONGEST_WORD = 32
_MOST_FINDINGS = 12
_MOST_NOTES = 8


def make_console(stderr: bool = False) -> Console:
    """A console that reads no markup or emoji codes in what it prints."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def plain(text: object, style: str = "") -> Text:
    """Text that is shown as it is: no markup, and no control character but the line end."""
    return Text("\n".join(map(printable, str(text).split("\n"))), style)


def show_table(console: Console, table: Table) -> None:
    """Print a table, marking each row whose Ratio fails. No cell is ever cut short.

    Columns that do not fit go into a further block, which repeats the first column.
    """
    headings, rows = [printable(heading) for heading in table.headings], cells(table)
    right = numeric_columns(table)
    failing = {n for n, ratio in enumerate(row_ratios(table)) if ratio is not None and fails(ratio)}
    if failing and (marked := ratio_column(table)) is not None:
        right[marked] = False
        for number in failing:
            rows[number][marked] += " FAILS"
    columns = list(zip(headings, *rows, strict=True))
    if table.title:
        console.print(Text(printable(table.title), "bold"))
    least = [min(_widest(" ".join(column).split()), _LONGEST_WORD) for column in columns]
    for count, block in enumerate(_blocks(least, console.width)):
        if count:
            console.print()
        widths = _widths([columns[i] for i in block], [least[i] for i in block], console.width)
        grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False)
        for i, width in zip(block, widths, strict=True):
            side: JustifyMethod = "right" if right[i] else "left"
            grid.add_column(Text(headings[i]), justify=side, width=width, overflow="fold")
        for number, row in enumerate(rows):
            grid.add_row(*(Text(row[i]) for i in block), style="red" if number in failing else "")
        console.print(grid)
    if table.caption:
        console.print(Text(printable(table.caption), "dim"))


def _widest(texts: Sequence[str]) -> int:
    return max([1, *map(cell_len, texts)])


def _blocks(least: Sequence[int], room: int) -> list[list[int]]:
    blocks = [[0]] if least else []
    for index in range(1, len(least)):
        if len(blocks[-1]) > 1 and sum(least[i] + _GAP for i in blocks[-1]) + least[index] > room:
            blocks.append([0])
        blocks[-1].append(index)
    return blocks


def _widths(columns: Sequence[Sequence[str]], least: Sequence[int], room: int) -> list[int]:
    """Spare room goes to the cells before the headings, and first where it is needed least."""
    widths = list(least)
    for start in (1, 0):
        wanted = [_widest(column[start:]) for column in columns]
        for i in sorted(range(len(widths)), key=lambda i: wanted[i] - widths[i]):
            spare = room - sum(widths) - _GAP * (len(widths) - 1)
            widths[i] += max(min(wanted[i] - widths[i], spare), 0)
    return widths


def show_assessment(console: Console, assessment: Assessment) -> None:
    """Print the check of one design. The verdict comes last, where the eye lands."""
    _show_design(console, assessment, assessment.facts)
    _show_verdict(console, assessment)


def show_result(console: Console, result: Result, assessment: Assessment) -> None:
    """Print a run, and the check of the design that it ended with."""
    _show_design(console, assessment, {**assessment.facts, **summary.run_facts(result)})
    _show_verdict(console, assessment)
    console.print(Text(printable(summary.certainty(result))))


def _show_design(console: Console, assessment: Assessment, facts: Mapping[str, str]) -> None:
    console.print(Text(printable(assessment.title), "bold"))
    _show_pairs(console, [(capitalized(name), text) for name, text in facts.items()], "dim")
    console.print()
    show_table(console, summary.choices_table(assessment, narrow=True))
    console.print()
    if notes := list(summary.notes(assessment).items()):
        _show_pairs(console, notes[:_MOST_NOTES], "")
        if len(notes) > _MOST_NOTES:
            more = counted(len(notes) - _MOST_NOTES, "more such note")
            console.print(Text(f"The page from --html has {more}.", "dim"))
        console.print()
    if findings := summary.worst_first(assessment.findings)[:_MOST_FINDINGS]:
        table = summary.findings_table(findings)
        if left_out := len(assessment.findings) - len(findings):
            more = f" Not shown: {counted(left_out, 'check')} with no higher a ratio."
            table = evolve(table, caption=table.caption + more)
        show_table(console, table)
        console.print()


def _show_verdict(console: Console, assessment: Assessment) -> None:
    notes = [("Warning", warning) for warning in assessment.warnings]
    if assessment.not_checked:
        notes.append(("Not checked", "; ".join(map(_subject, assessment.not_checked)) + "."))
    if notes:
        _show_pairs(console, notes, "bold yellow")
        console.print()
    verdict = ("PASSES", "bold green") if assessment.feasible else ("FAILS", "bold red")
    objective = f"{assessment.objective_name} {quantity(assessment.objective, assessment.unit)}"
    console.print(Text.assemble(verdict, "  ", (printable(objective), "bold")))
    for reason in summary.reasons(assessment):
        console.print(Text(printable(reason)))


def _subject(sentence: str) -> str:
    """What stands before a colon or the first full stop."""
    return re.split(r": |\. (?=[A-Z])|\.$", sentence, maxsplit=1)[0]


def _show_pairs(console: Console, pairs: Sequence[tuple[str, str]], style: str) -> None:
    grid = Grid.grid(padding=(0, _GAP))
    grid.add_column(style=style, overflow="fold")
    grid.add_column(overflow="fold")
    for name, text in pairs:
        grid.add_row(Text(printable(name)), Text(printable(text)))
    if pairs:
        console.print(grid)
