"""Imports run one way, and only the reports and the command line print."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "frametune"
SHARED = ("problems.structure", "catalogs", "framework")
MAY_IMPORT = {
    "framework": (),
    "catalogs": ("framework",),
    "algorithms": ("framework",),
    "problems/structure": SHARED,
    "problems/truss": SHARED,
    "problems/steel_frame": SHARED,
}


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    """Every name imported from frametune, inside functions too."""
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_top_of_the_package():
    names = {path.stem for path in PACKAGE.iterdir() if not path.name.startswith(("_", "."))}
    assert names - {"py"} == {"framework", "problems", "algorithms", "catalogs", "cli"}
    folders = {f"problems/{path.parent.name}" for path in PACKAGE.glob("problems/*/__init__.py")}
    assert folders <= set(MAY_IMPORT)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    allowed = tuple(f"frametune.{name}." for name in (layer.replace("/", "."), *MAY_IMPORT[layer]))
    paths = list((PACKAGE / layer).rglob("*.py"))
    wrong = [
        f"{path.name} imports {name}"
        for path in paths
        for name in imports(path)
        if name.partition(".")[0] == "frametune" and not f"{name}.".startswith(allowed)
    ]
    assert paths
    assert not wrong


def test_framework_and_algorithms_know_no_structure():
    paths = [*PACKAGE.glob("framework/**/*.py"), *PACKAGE.glob("algorithms/**/*.py")]
    words = re.compile(r"truss|steel.frame", re.IGNORECASE)
    assert not [path.name for path in paths if words.search(path.read_text(encoding="utf-8"))]
    assert "truss" not in (PACKAGE / "cli.py").read_text(encoding="utf-8").lower()


def test_only_reports_and_the_command_line_print():
    printing = [
        f"{path.name}:{node.lineno}"
        for path in PACKAGE.rglob("*.py")
        if path.name != "cli.py" and "reports" not in path.relative_to(PACKAGE).parts
        for node in nodes(path)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "print"
    ]
    assert not printing
