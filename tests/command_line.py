"""Running the command line, in this process or as a user would."""

import contextlib
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from frametune.cli import main

EXAMPLES = Path(__file__).parents[1] / "examples"
GIRDER = f"{EXAMPLES / 'plate_girder.py'}:PlateGirder"
PROGRAM = [sys.executable, "-m", "frametune"]


class Done(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


def call(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as end,
    ):
        main(list(map(str, arguments)))
    return Done(end.value.code, out.getvalue(), err.getvalue())


def spawn(*arguments, **environment):
    done = subprocess.run(
        [*PROGRAM, *map(str, arguments)],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
    )
    return Done(done.returncode, done.stdout, done.stderr)
