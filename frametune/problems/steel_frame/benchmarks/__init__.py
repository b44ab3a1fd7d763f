"""The model files that the `frametune.problems` entry points name."""

from pathlib import Path

_FOLDER = Path(__file__).parent

FRAME_10_STOREY = _FOLDER / "frame-10-storey.toml"
FRAME_15_STOREY = _FOLDER / "frame-15-storey.toml"
FRAME_2_BAY = _FOLDER / "frame-2-bay.toml"
FRAME_24_STOREY = _FOLDER / "frame-24-storey.toml"
FRAME_8_STOREY = _FOLDER / "frame-8-storey.toml"
SPACE_8_ASD = _FOLDER / "space-8-asd.toml"
SPACE_8_LRFD = _FOLDER / "space-8-lrfd.toml"
SPACE_84_ASD = _FOLDER / "space-84-asd.toml"
SPACE_84_LRFD = _FOLDER / "space-84-lrfd.toml"
