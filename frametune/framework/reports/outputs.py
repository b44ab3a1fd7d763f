"""The files that a command writes. None replaces an input, and one failure costs no others."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from frametune.framework.assessment import Assessment
from frametune.framework.errors import InputError
from frametune.framework.files import files_read, to_json, write_text
from frametune.framework.reports.streams import note
from frametune.framework.reports.summary import choices_table
from frametune.framework.reports.tables import to_csv
from frametune.framework.result import Result

if TYPE_CHECKING:
    from frametune.framework.study import Study


@contextmanager
def guarded(*outputs: Path | None) -> Iterator[None]:
    """Refuse outputs that would replace each other, or any file that is read inside."""
    wanted = [path for path in outputs if path]
    places = [os.path.realpath(path) for path in wanted]
    for path, place in zip(wanted, places, strict=True):
        if places.count(place) > 1:
            raise InputError(f"{path}: named for two outputs; give each its own file")
        if os.path.exists(path) and not os.path.isfile(path):  # noqa: PTH110, PTH113
            raise InputError(f"{path}: not an ordinary file; give the output a file's name")
    with files_read() as inputs:
        yield
    for path in wanted:
        if os.path.exists(path) and any(map(path.samefile, inputs)):  # noqa: PTH110
            raise InputError(f"{path}: is an input of this command; give the output another name")


def write_new(path: Path, text: str) -> None:
    if os.path.lexists(path):
        raise InputError(f"{path}: exists already; choose another name")
    write_text(path, text)


def write_script(path: Path, text: str) -> None:
    write_text(path, text)
    note(f"Wrote {path}")


def write_design(
    assessment: Assessment,
    result: Result | None = None,
    *,
    save: Path | None = None,
    html: Path | None = None,
    csv: Path | None = None,
) -> None:
    """Write each file that is asked for, and only then complain of any that failed."""

    def write_page(path: Path) -> None:
        from frametune.framework.reports.calculation import write_calculation

        write_calculation(path, assessment, result)

    schedule = assessment.schedule or choices_table(assessment)
    writers: list[tuple[Path | None, Callable[[Path], None]]] = [
        (save, lambda path: write_text(path, to_json((result or assessment).to_dict()) + "\n")),
        (csv, lambda path: write_text(path, to_csv(schedule))),
        (html, write_page),
    ]
    failures = []
    for path, write in writers:
        if path:
            try:
                write(path)
                note(f"Wrote {path}")
            except InputError as error:
                failures.append(str(error))
    if failures:
        raise InputError("\n".join(failures))


def write_study(study: "Study", folder: Path) -> None:
    from frametune.framework.reports.study_page import write_report

    note(f"Wrote {write_report(study, folder)}")
