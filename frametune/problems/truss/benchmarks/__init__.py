"""The model files that the `frametune.problems` entry points name."""

from pathlib import Path

_FOLDER = Path(__file__).parent

TRUSS_10 = _FOLDER / "truss-10.toml"
TRUSS_200 = _FOLDER / "truss-200.toml"
TRUSS_25 = _FOLDER / "truss-25.toml"
TRUSS_52 = _FOLDER / "truss-52.toml"
TRUSS_72 = _FOLDER / "truss-72.toml"
