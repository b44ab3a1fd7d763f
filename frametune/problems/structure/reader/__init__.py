"""From the tables of a model file to a Model. docs/model-file.md describes the format."""

from frametune.problems.structure.reader.context import PINNED, RIGID, Schema
from frametune.problems.structure.reader.document import read_model

__all__ = ["PINNED", "RIGID", "Schema", "read_model"]
