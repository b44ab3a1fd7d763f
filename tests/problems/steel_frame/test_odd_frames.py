"""The winners of a search on odd models, checked again by statics and the elastic formulas."""

import math

import pytest
from odd_frames import ASD_360, ASD_1989, BUCKLING, CODES, LRFD_360, LRFD_1993, E, model

import frametune
from frametune.catalogs import find_section, load_catalog

G = 11_200
SIMPLE = {"A": "pinned", "B": ["uy"]}
BENDING = {LRFD_1993: 0.9, LRFD_360: 0.9, ASD_360: 1 / 1.67}


def winner(document, group):
    """The group's section in the lightest design, and the strength ratio claimed for it."""
    problem = frametune.load(document)
    result = frametune.optimize(problem, "guided", seed=1, evaluations=30)
    assert result.feasible
    section = find_section(load_catalog("aisc-v16").sections, result.design[group])
    (choice,) = [c for c in problem.assess(result.design).choices if c.variable == group]
    return section, pytest.approx(choice.governing.ratio, rel=0.015)  # the tables are rounded


def buckling_moment(code, section, Lb, Cb):
    if code == ASD_1989:
        warping = 170_000 * (section.rT / Lb) ** 2
        return section.Sx * max(warping, 12_000 * section.bf * section.tf / (Lb * section.d))
    warping = (math.pi * E / Lb) ** 2 * section.Iy * section.Cw
    return BENDING[code] * Cb * math.pi / Lb * math.sqrt(E * section.Iy * G * section.J + warping)


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(("load", "slab"), [(-0.03, {}), (0.03, {"top_unbraced": 0})])
def test_a_long_beam_of_high_strength_steel(code, load, slab):
    nodes, groups = {"A": [0, 0], "M": [300, 0], "B": [900, 0]}, {"beam": {"sections": "W", **slab}}
    loads = {"AM MB": {"wy": load}}
    beam = model(nodes, SIMPLE, {"beam": "AM MB"}, loads, code=code, Fy=65, groups=groups)
    section, claimed = winner(beam, "beam")
    assert claimed == 0.03 * 900**2 / 8 / buckling_moment(code, section, 900, 12.5 / 11)


@pytest.mark.parametrize("code", CODES)
def test_a_long_cantilever(code):
    nodes, groups = {"A": [0, 0], "B": [600, 0]}, {"beam": {"sections": "W"}}
    beam = model(nodes, {"A": "fixed"}, {"beam": "AB"}, {"B": {"fy": -1}}, code=code, groups=groups)
    section, claimed = winner(beam, "beam")
    assert claimed == 600 / buckling_moment(code, section, 600, 1)


@pytest.mark.parametrize("code", CODES)
def test_a_slender_column_with_a_bracket(code):
    nodes = {"A": [0, 0], "K": [0, 200], "L": [0, 240], "B": [0, 480], "T": [30, 240]}
    members = {"column": "AK KL LB", "beam": "LT:start", "brace": "KT:both"}
    supports, groups = {"A": "pinned", "B": ["ux"]}, {"column": {"sections": "W"}}
    loads = {"B": {"fy": -40}}
    column = model(nodes, supports, members, loads, code=code, groups=groups, sway=False)
    section, claimed = winner(column, "column")
    assert claimed == 40 / (BUCKLING[code] * math.pi**2 * E * section.Iy / 480**2)


@pytest.mark.parametrize("code", [LRFD_360, ASD_360])
@pytest.mark.parametrize("family", ["HSS", "Pipe"])
def test_a_tube_brace(code, family):
    nodes = {"A": [0, 0], "B": [0, 180], "C": [240, 180], "D": [240, 0]}
    members = {"column": "AB DC", "beam": "BC:both", "brace": "AC:both"}
    supports, groups = {"A": "pinned", "D": "pinned"}, {"brace": {"sections": family}}
    frame = model(nodes, supports, members, {"B": {"fx": -16}}, code=code, groups=groups)
    section, claimed = winner(frame, "brace")
    assert claimed == 20 / (BUCKLING[code] * math.pi**2 * E * section.Iy / 300**2)
