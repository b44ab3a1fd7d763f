"""From a catalog's name or path to its sections."""

from pathlib import Path

from frametune.catalogs.catalog import Catalog
from frametune.catalogs.shipped import TABLES, shipped_catalog
from frametune.framework.errors import unknown

CATALOGS = tuple(TABLES)


def load_catalog(name_or_path: str, folder: Path = Path()) -> Catalog:
    """A shipped catalog by name."""
    name = name_or_path.strip().lower()
    if name in CATALOGS:
        return shipped_catalog(name)
    raise unknown("catalog", name_or_path, CATALOGS)
