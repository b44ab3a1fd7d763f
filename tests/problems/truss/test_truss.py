"""A pair of bars on a 3-4-5 slope, whose forces and movements follow from statics."""

import math

import pytest
from odd_frames import ASD_360, ASD_1989, BUCKLING, CODES, LRFD_360, LRFD_1993, W14X48, E, assess

import frametune
from frametune.catalogs import find_section, load_catalog

L = 400
YIELDING = {LRFD_1993: 0.9, ASD_1989: 0.6, LRFD_360: 0.9, ASD_360: 1 / 1.67}
RUPTURE = {LRFD_1993: 0.75, ASD_1989: 0.5, LRFD_360: 0.75, ASD_360: 0.5}


def pair(force, code=None, **group):
    """Each bar carries `force`, with tension positive."""
    return {
        "format": 1,
        "kind": "truss",
        "units": {"length": "in", "force": "kip", "weight": "lb"},
        "material": {"E": E, "density": "490 lb/ft3"} | ({"Fy": 50, "Fu": 65} if code else {}),
        "design": {"code": code, "catalog": "aisc-v16"} if code else {"code": "none"},
        "groups": {"bars": ({"sections": "W14X48"} if code else {}) | group},
        "nodes": {"A": [0, 0], "B": [320, 240], "C": [640, 0]},
        "supports": {"A": "pinned", "C": "pinned"},
        "members": {name: {"nodes": list(name), "group": "bars"} for name in ("AB", "CB")},
        "loads": {"load": {"nodes": [{"on": ["B"], "fy": 1.2 * force}]}},
    }


def euler(inertia, length=L):
    return math.pi**2 * E * inertia / length**2


@pytest.mark.parametrize("force", [30, -30])
def test_stress_and_displacement(force):
    found = assess(pair(force, areas=[2]) | {"limits": {"stress": 20, "displacement": {"max": 1}}})
    assert found.ratios["stress"] == pytest.approx(15 / 20)
    assert found.ratios["displacement"] == pytest.approx(15 / E * L / 0.6)


@pytest.mark.parametrize(("force", "feasible"), [(40, True), (40.000001, False)])
def test_the_edge_of_feasibility(force, feasible):
    assert assess(pair(force, areas=[2]) | {"limits": {"stress": 20}}).feasible == feasible


@pytest.mark.parametrize("code", CODES)
def test_yielding_and_rupture(code):
    area = W14X48["A"]
    gross, net = assess(pair(400, code)), assess(pair(400, code, net_area=0.6))
    assert gross.ratios["strength"] == pytest.approx(400 / (YIELDING[code] * 50 * area))
    assert net.ratios["strength"] == pytest.approx(400 / (RUPTURE[code] * 65 * 0.6 * area))


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("Ky", [1, 1.5])
def test_the_lightest_strut_does_not_buckle(code, Ky):
    problem = frametune.load(pair(-60, code, sections="W", Ky=Ky))
    design = frametune.optimize(problem, "guided", seed=1, evaluations=30).design
    section = find_section(load_catalog("aisc-v16").sections, design["bars"])
    expected = 60 / (BUCKLING[code] * euler(section.Iy, Ky * L))
    assert problem.assess(design).ratios["strength"] == pytest.approx(expected, rel=0.01)
    assert expected < 1.01


def test_self_weight_loads_the_joints_and_bends_the_bars():
    truss = pair(400, LRFD_360, sections="W14X90")
    truss["loads"]["load"]["self_weight"] = True
    weight = 26.5 * L * 0.490 / 12**3
    tension = 400 - weight / 1.2 + 0.6 * weight / 2
    moment = 0.8 * weight * L / 8
    # F2-2, with Lp = 13.1 ft and Lr = 42.5 ft.
    strength = 0.9 * 50 * (157 - (157 - 0.7 * 143) * (L / 12 - 13.1) / (42.5 - 13.1))
    expected = tension / (0.9 * 50 * 26.5) + 8 / 9 * moment / strength
    assert assess(truss).ratios["strength"] == pytest.approx(expected, rel=1e-3)


def test_a_node_in_a_straight_bar_is_refused_as_a_mechanism():
    truss = pair(-60, LRFD_360)
    truss["nodes"]["B"] = [320, 0]
    with pytest.raises(frametune.InputError, match="'B'"):
        frametune.load(truss)
