"""Section tables: those that ship with frametune, and users' own."""

from frametune.catalogs.catalog import Catalog, find_section
from frametune.catalogs.loading import CATALOGS, load_catalog
from frametune.catalogs.section import Section

__all__ = ["CATALOGS", "Catalog", "Section", "find_section", "load_catalog"]
