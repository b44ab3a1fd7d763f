"""The terminal's list of problems, algorithms and other plug-ins."""

from typing import Any

from rich.console import Console

from frametune.framework.assessment import Table
from frametune.framework.reports.terminal import plain, show_table
from frametune.framework.reports.text import quantity


def show_inventory(console: Console, inventory: dict[str, Any]) -> None:
    problems = [
        (
            row["name"],
            str(row["size"] or "").partition(",")[0],  # the rest would not fit 80 columns
            row["variables"],
            row["code"],
            None if row["best_known"] is None else quantity(row["best_known"], row["unit"]),
            row["source"],
        )
        for row in inventory["problems"]
    ]
    headings = ("Name", "Size", "Vars", "Code", "Best known", "Source")
    show_table(console, Table("Problems", headings, problems))
    console.print()
    algorithms = [
        (row["name"], " ".join([row["summary"], *(f"{k}={v}" for k, v in row["settings"].items())]))
        for row in inventory["algorithms"]
    ]
    show_table(console, Table("Algorithms", ("Name", "Method, and default settings"), algorithms))
    console.print()
    for title, key in (("Kinds of model", "kinds"), ("Design codes", "codes")):
        console.print(plain(f"{title}: {', '.join(row['name'] for row in inventory[key])}"))
    for row in inventory["broken"]:
        console.print(plain(f"Broken {row['category']} {row['name']}: {row['error']}", "red"))
