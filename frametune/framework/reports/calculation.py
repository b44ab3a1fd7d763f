"""The calculation report: one HTML page on one design, for an engineer to check and file."""

import platform
from importlib.metadata import version
from pathlib import Path

from frametune.framework.assessment import Assessment
from frametune.framework.files import write_text
from frametune.framework.reports import summary
from frametune.framework.reports.pages import render
from frametune.framework.result import Result


def write_calculation(
    path: Path | str, assessment: Assessment, result: Result | None = None
) -> None:
    """Write the page. With `result`, it also says how the design was found."""
    page = render(
        "calculation.html",
        assessment=assessment,
        reasons=summary.reasons(assessment),
        choices=summary.choices_table(assessment),
        findings=summary.findings_table(summary.worst_first(assessment.findings)),
        run=summary.run_facts(result) if result else {},
        certainty=summary.certainty(result) if result else "",
        versions={name: version(name) for name in ("frametune", "numpy", "scipy", "numba")}
        | {"python": platform.python_version()},
    )
    write_text(Path(path), page)
