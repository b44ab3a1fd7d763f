import csv
import json
import logging
import os
import shlex
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from command_line import GIRDER, PROGRAM, call, spawn

from frametune.framework.reports.streams import working

QUICK = ("--algorithm", "hs", "--seed", 1, "--evaluations", 300)
TOYS = """
import os, signal
from frametune import Evaluation, Optimizer, Problem

class Toy(Problem):
    options = {"a": range(40), "b": range(40)}
    def evaluate(self, designs):
        return Evaluation(designs.sum(axis=1))

class Failing(Toy):
    def evaluate(self, designs):
        return 1 / 0

class Hopeless(Toy):
    warnings = ["[red]\\x1b[2Jmind the gap"]
    def evaluate(self, designs):
        return Evaluation(designs.sum(axis=1) * float("nan"), designs + 1)

class Noisy(Toy):
    def evaluate(self, designs):
        print("chatter")
        os.write(1, b"chatter from a library")
        return super().evaluate(designs)

class CtrlC(Optimizer):
    def search(self, search):
        yield search.random_designs(7)
        signal.raise_signal(signal.SIGINT)

class Crashing(Optimizer):
    def search(self, search):
        yield search.no_such_thing
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("toys.py").write_text(TOYS)


def test_help_loads_nothing_heavy_and_limits_blas_threads():
    script = (
        "import atexit, os, sys; from frametune.cli import main; "
        "threads = 'OPENBLAS_NUM_THREADS'; os.environ.pop(threads, 0); "
        "heavy = {'numpy', 'scipy', 'numba', 'pint', 'matplotlib', 'pymoo'}; "
        "atexit.register(lambda: print(heavy & set(sys.modules), os.getenv(threads)));"
        "main(['--help'])"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert "compare" in printed
    assert printed.endswith("set() 1\n")


def test_version():
    assert call("--version") == (0, f"frametune {version('frametune')}\n", "")


def test_list():
    document = call("list", "--json").json
    problems = {row["name"]: row for row in document["problems"]}
    assert not document["broken"]
    assert problems["truss-10"]["best_known"] == pytest.approx(5490.74, abs=0.01)
    assert problems["truss-10"]["unit"] == "lb"
    assert all(problems["space-84-asd"][key] for key in ("size", "code", "source"))
    assert {"hs", "ga", "sa"} <= {row["name"] for row in document["algorithms"]}


def test_run_is_saved_checked_and_repeated():
    done = call("run", GIRDER, *QUICK, "--set", "memory=10", "--save", "run.json", "--json")
    run = done.json
    assert done.status == 0
    assert run == json.loads(Path("run.json").read_text())
    assert (run["seed"], run["evaluations"], run["settings"]["memory"]) == (1, 300, 10)
    assert run["history"][-1][1] == run["objective"]
    again = call("run", GIRDER, *QUICK, "--algorithm", run["algorithm"], "--json").json
    assert again["history"] == run["history"]
    checked = call("check", GIRDER, "--design", "run.json", "--json").json
    assert (checked["feasible"], checked["objective"]) == (True, run["objective"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_design_file_as_windows_saves_it(encoding):
    Path("design.json").write_text('{"design":\r\n{"a": 3, "b": "4"}}\r\n', encoding=encoding)
    assert call("check", "toys.py:Toy", "--design", "design.json", "--json").json["objective"] == 7


def test_check_of_a_frame():
    done = call("check", "space-8-lrfd", "--html", "a.html", "--csv", "a.csv", "--json")
    assert done.status == 0
    assert done.json["weight"] == pytest.approx(1675, rel=0.003)
    assert {"ratios", "governing", "displacements", "reactions", "members"} <= set(done.json)
    assert "W8X28" in Path("a.html").read_text(encoding="utf-8")
    assert any("W8X28" in row for row in csv.reader(Path("a.csv").read_text().splitlines()))


def test_failing_design_exits_with_1():
    done = call("check", "frame-8-storey", "--design", "oc")
    assert done.status == 1
    assert "FAILS" in done.out


def test_nothing_feasible_is_strict_json_with_safe_warnings():
    done = call("run", "toys.py:Hopeless", *QUICK, "--json")
    assert (done.status, done.json["feasible"], done.json["objective"]) == (1, False, None)
    assert "[red]\\x1b[2Jmind the gap" in done.err
    assert call("compare", "toys.py:Hopeless", "--algorithms", "hs", "--jobs", 1).status == 1


def test_compare_and_report():
    options = ("--algorithms", "hs, hs:neighbours=1", "--runs", 2, "--evaluations", 150)
    done = call("compare", GIRDER, *options, "--jobs", 1, "--out", "study", "--json")
    assert done.status == 0
    assert [row["algorithm"] for row in done.json["summary"]] == ["hs", "hs:neighbours=1"]
    assert [run["seed"] for run in done.json["runs"]] == [1, 2, 1, 2]
    Path("study/report.html").unlink()
    assert "hs:neighbours=1" in call("report", "study").out
    assert Path("study/report.html").is_file()


def test_failed_runs_are_reported_beside_the_rest():
    algorithms = "random,toys.py:Crashing"
    done = call("compare", "toys.py:Toy", "--algorithms", algorithms, "--jobs", 1, "--json")
    assert (done.status, len(done.json["runs"]), len(done.json["failures"])) == (2, 10, 10)


def test_what_workers_print_stays_out_of_the_json():
    options = ("--algorithms", "random", "--runs", 2, "--evaluations", 5, "--jobs", 2, "--json")
    done = spawn("compare", "toys.py:Noisy", *options)
    assert len(done.json["runs"]) == 2
    assert "chatter from a library" in done.err


def test_ctrl_c_gives_the_best_so_far():
    done = call("run", "toys.py:Toy", "--algorithm", "toys.py:CtrlC", "--save", "a.json", "--json")
    assert (done.status, done.json["evaluations"], done.json["stopped"]) == (130, 7, "interrupted")
    assert Path("a.json").is_file()
    algorithms = "random,toys.py:CtrlC"
    done = call("compare", "toys.py:Toy", "--algorithms", algorithms, "--jobs", 1, "--json")
    assert (done.status, len(done.json["runs"])) == (130, 1)


def test_closed_pipe_costs_nothing():
    reader, writer = os.pipe()
    os.close(reader)
    command = [*PROGRAM, "run", "toys.py:Toy", *map(str, QUICK), "--save", "run.json"]
    done = subprocess.run(command, stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == 0
    assert Path("run.json").is_file()


def test_notices_go_to_standard_error(capsys):
    with working("Testing"):
        logging.getLogger("frametune").info("Compiling")
    assert capsys.readouterr() == ("", "Compiling\n")


def test_unwritable_output_loses_nothing_else():
    done = call("run", GIRDER, *QUICK, "--save", "toys.py/run.json", "--csv", "a.csv", "--json")
    assert (done.status, done.json["feasible"]) == (2, True)
    assert "run.json: cannot be written" in done.err
    assert Path("a.csv").is_file()


@pytest.mark.parametrize(
    "command",
    [
        "run toys.py:Toy --algorithm hs --save toys.py",
        "run toys.py:Toy --algorithm hs --html link.py",
        "run toys.py:Toy --algorithm hs --html new/../toys.py",
        f"run {shlex.quote(GIRDER)} --algorithm toys.py:CtrlC --csv toys.py",
        "check toys.py:Toy --design design.json --csv design.json",
        "run building.toml --save building.toml",
        "export building.toml --design sized.json --out ./building.toml",
        "new building.toml",
        "new missing/../toys.py",
    ],
)
def test_no_input_is_overwritten(command):
    Path("link.py").symlink_to("toys.py")
    Path("design.json").write_text('{"design": {"a": 1, "b": 1}}')
    if "building" in command:
        call("new", "--bays", 1, "--storeys", 1)
        call("run", "building.toml", *QUICK, "--save", "sized.json")
    before = {path: path.read_bytes() for path in Path().glob("*.*")}
    done = call(*shlex.split(command))
    assert done.status == 2
    assert "another name" in done.err
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == before


def test_new_prints_commands_that_lead_to_a_report():
    done = call("new", "my shed.toml", "--bays", "2x5,7.5", "--stories", "4.5,3")
    assert "17.5" in Path("my shed.toml").read_text(encoding="utf-8")
    for command in done.out.splitlines()[1:]:
        assert call(*shlex.split(command)[1:]).status == 0
    assert Path("my shed-report.html").is_file()


def test_export():
    script = call("export", "truss-10").out
    assert "openseespy" in script
    assert call("export", "truss-10", "--out", "ten.py").status == 0
    assert Path("ten.py").read_text(encoding="utf-8") == script


def test_sections():
    printed = call("sections", "W14", "--where", "Zx>=157", "--limit", 2).out
    assert [name in printed for name in ("W14X82", "W14X90", "W14X99", "W14X109")] == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run truss-100", "did you mean 'truss-10"),
        ("run missing.toml", "missing.toml: cannot be read"),
        ("run toys.py:Toy --algorithm hss", "did you mean 'hs'"),
        ("run toys.py:Toy --algorithm hs --set memry=3", "did you mean 'memory'"),
        ("run toys.py:Toy --algorithm hs --set memory", "KEY=VALUE"),
        ("run toys.py:Toy --algorithm hs --set memory=0", "memory"),
        ("run toys.py:Toy --algorithm hs --evaluations 0", "at least 1"),
        ("run toys.py:Toy --algorithm hs --seed -1", "at least 0"),
        ("run toys.py:Toy --algorithm=", "unknown algorithm"),
        ("run toys.py:Toy --seed one", "--seed"),
        ("run toys.py:Toy --save a --csv ./a", "two outputs"),
        ("run toys.py:Toy --save .", "not an ordinary file"),
        ("run toys.py:Failing --algorithm hs", "toys.py, line 12: ZeroDivisionError"),
        ("run toys.py:Toy --algorithm toys.py:Crashing", "toys.py, line 32: AttributeError"),
        ("check toys.py:Toy", "stores no design"),
        ("compare toys.py:Toy --algorithms ,", "at least one algorithm"),
        ("compare toys.py:Toy --runs 0", "at least 1"),
        ("report nowhere", "nowhere"),
        ("export toys.py:Toy", "no finite element model"),
        ("new --bays 6;6", "--bays: expected a count"),
        ("new --wind nan", "wind"),
        ("sections W15", "W15"),
        ("reproduce --runs 0", "at least 1"),
    ],
)
def test_bad_input(command, message):
    done = call(*command.split())
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert "Traceback" not in done.err


def test_traceback_on_request():
    done = spawn("run", "toys.py:Failing", *QUICK, FRAMETUNE_TRACEBACK="1")
    assert done.status == 2
    assert "return 1 / 0" in done.err
