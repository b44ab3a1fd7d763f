"""Sections and demands for calling a design code directly."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from frametune.catalogs import find_section, load_catalog
from frametune.problems.steel_frame.codes import aisc_360
from frametune.problems.steel_frame.codes.asd_1989 import ASD_1989
from frametune.problems.steel_frame.codes.lrfd_1993 import LRFD_1993
from frametune.problems.structure.code import DEMAND, PROPERTIES, SECTION, SHAPES

ORACLE = json.loads((Path(__file__).parent / "data" / "member-strength.json").read_text("utf-8"))
CODES = {
    "lrfd1993": LRFD_1993,
    "asd1989": ASD_1989,
    "aisc360-lrfd": aisc_360.LRFD,
    "aisc360-asd": aisc_360.ASD,
}


def record(dtype, **values):
    row = np.zeros(1, dtype)[0]
    for name, value in values.items():
        row[name] = value
    return row


def as_record(shape, /, **changes):
    values = {name: getattr(shape, name) for name in PROPERTIES.split()}
    material = {"E": 29000.0, "G": 11200.0, "Fy": 50.0, "form": SHAPES[shape.shape]}
    row = record(SECTION, **(values | material | changes))
    if not LRFD_1993.refusal(row):
        LRFD_1993.prepare(row)
    return row


@cache
def named(name, catalog):
    return find_section(load_catalog(catalog).sections, name)


def section(name, catalog="aisc-v16", **changes):
    return as_record(named(name, catalog), **changes)


def demand(**values):
    return record(DEMAND, **({"increase": 1.0, "Cmx": 0.85, "Cmy": 0.85, "sway": 1} | values))


def random_demands(generator, sections, count):
    """Demands of every size up to failure, in which each length and force is often exactly 0."""
    rows = np.zeros(count, DEMAND).view(np.recarray)
    rows.section = generator.integers(len(sections), size=count)
    rows.constraint = 2 * np.arange(count)
    chosen = sections.view(np.recarray)[rows.section]

    def some(scale):
        return scale * generator.random(count) * (generator.random(count) < 0.7)

    for name, size in {"compression": "A", "tension": "A", "Mx": "Sx", "My": "Sy"}.items():
        rows[name] = some(0.6 * chosen.Fy * chosen[size])
    rows.Vx, rows.Vy = some(0.2 * chosen.Fy * chosen.A), some(0.2 * chosen.Fy * chosen.A)
    for name in ("Lcx", "Lcy", "Lcz", "Lb"):
        rows[name] = some(250.0 * chosen.ry)
    for name in ("M_start", "M_quarter", "M_middle", "M_three_quarter", "M_end"):
        rows[name] = some(rows.Mx) * generator.choice([-1.0, 1.0], count)
        rows.M_peak = np.maximum(rows.M_peak, abs(rows[name]))
    rows.Cb = generator.choice([0.0, 1.0, 1.5], count)
    rows.Cmx, rows.Cmy = generator.uniform(0.2, 1.0, (2, count))
    rows.sway = generator.integers(2, size=count)
    rows.increase = generator.choice([1.0, 4 / 3], count)
    return rows.view(DEMAND, np.ndarray)


def cases(*quantities):
    """The oracle's cases of these quantities, as test parameters."""
    return [pytest.param(c, id=c["id"]) for c in ORACLE["cases"] if c["quantity"] in quantities]
