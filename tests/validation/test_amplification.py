"""Second-order moments against AISC's benchmarks, its amplifiers and its notional loads.

The product has no B1 or B2. Each of those cases becomes a member or a storey with the case's
ratios, whose amplification must lie as close to the factor as that approximation allows.
"""

from math import cos, pi, sin, sqrt, tan

import pytest
from member_checks import ORACLE, cases

import frametune

BENCHMARK = ORACLE["second_order"]
L, EI = BENCHMARK["L"], BENCHMARK["E"] * BENCHMARK["Ix"]
# Each code's name in a model, its factor on stiffness, and α.
RULES = {
    "none": ("none", 1.0, 1.0),
    "lrfd1993": ("aisc-lrfd-1993", 1.0, 1.0),
    "aisc360-lrfd": ("aisc-360-22-lrfd", 0.8, 1.0),
    "aisc360-asd": ("aisc-360-22-asd", 0.8, 1.6),
}
PIN_ENDED = {"foot": "pinned", "top": ["ux"]}


def column(code, supports, loads):
    """The benchmark's column, in a steel so strong that τb stays 1."""
    return {
        "format": 1,
        "kind": "steel-frame",
        "units": {"length": "in", "force": "kip", "weight": "lb"},
        "material": {"E": BENCHMARK["E"], "Fy": 100, "density": "490 lb/ft3"},
        "design": {"code": RULES[code][0], "catalog": "aisc-v16"},
        "limits": {"displacement": {"max": L}},
        "groups": {"all": {"role": "column", "sections": BENCHMARK["shape"]}},
        "nodes": {"foot": [0, 0], "middle": [0, L / 2], "top": [0, L]},
        "supports": supports,
        "members": {
            "lower": {"nodes": ["foot", "middle"], "group": "all"},
            "upper": {"nodes": ["middle", "top"], "group": "all"},
        },
        "loads": {"load": loads},
    }


def assess(model):
    return frametune.load(model).assess({"all": BENCHMARK["shape"]}).to_dict()


def largest_moment(report):
    return max(report["members"][name]["forces"]["load"]["major"] for name in ("lower", "upper"))


@pytest.mark.parametrize(
    "case", [c for c in BENCHMARK["cases"] if not c["shear_deformation"]], ids=lambda c: c["id"]
)
def test_commentary_benchmarks(case):
    on_top = {"on": ["top"], "fy": -case["P"]}
    if case["case"] == 1:
        loads = {"nodes": [on_top], "members": [{"on": ["lower", "upper"], "wx": 0.2 / 12}]}
        report, node = assess(column("none", PIN_ENDED, loads)), "middle"
    else:
        loads = {"nodes": [on_top | {"fx": 1.0}]}
        report, node = assess(column("none", {"foot": "fixed"}, loads)), "top"
    ours = largest_moment(report), report["displacements"]["load"][node][0]
    for source, tolerance in [("closed_form", 0.001), ("published", 0.005)]:
        assert ours == pytest.approx((case[source]["M"], case[source]["delta"]), rel=tolerance)


@pytest.mark.parametrize("case", cases("B1"))
def test_b1(case):
    given, (_, stiffness, alpha) = case["inputs"], RULES[case["code"]]
    share, M1_M2 = given["P"] / given["Pe1"], (0.6 - given["Cm"]) / 0.4
    P = share * pi**2 * stiffness * EI / L**2
    ends = [{"on": ["top"], "fy": -P, "mz": 100.0}, {"on": ["foot"], "mz": 100.0 * M1_M2}]
    ours = largest_moment(assess(column(case["code"], PIN_ENDED, {"nodes": ends}))) / 100.0

    kL = pi * sqrt(alpha * share)
    peak_is_inside = cos(kL) < -M1_M2
    exact = sqrt(1 + 2 * M1_M2 * cos(kL) + M1_M2**2) / sin(kL) if peak_is_inside else 1.0
    assert ours == pytest.approx(exact, rel=0.001)
    # The straight line for Cm lies up to 6 % under the exact amplification at these loads.
    assert case["expected"] - 1e-6 <= ours <= 1.06 * case["expected"]


@pytest.mark.parametrize("case", cases("B2"))
def test_b2(case):
    given, stiffness = case["inputs"], RULES[case["code"]][1]
    index = given["Pstory"] * given["drift"] / (given["H"] * given["L"])
    P = index * 12 * stiffness * EI / L**2
    H, framed = (
        P * given["H"] / given["Pstory"],
        given.get("Pmf", given["Pstory"]) / given["Pstory"],
    )
    # A column under a rigid girder, which also steadies any leaning load.
    loads = [{"on": ["top"], "fx": H, "fy": -framed * P}]
    model = column(case["code"], {"foot": "fixed", "top": ["rz"]}, {"nodes": loads})
    if framed < 1:
        model["nodes"] |= {"base": [L, 0], "head": [L, L]}
        model["supports"]["base"] = "pinned"
        model["members"]["leaning"] = {"nodes": ["base", "head"], "group": "all"}
        model["members"]["link"] = {"nodes": ["top", "head"], "group": "all", "release": "both"}
        loads.append({"on": ["head"], "fy": -(1 - framed) * P})
    # B2 estimates the growth of the drift. A column's end moments grow up to 3 % less here.
    assert largest_moment(assess(model)) / (H * L / 2) == pytest.approx(case["expected"], rel=0.03)


@pytest.mark.parametrize("case", cases("notional_load"))
def test_notional_load(case):
    Y, (_, stiffness, alpha), height = case["inputs"]["Y"], RULES[case["code"]], 120.0
    model = column(case["code"], {"foot": "fixed"}, {"nodes": [{"on": ["top"], "fy": -Y}]})
    model["nodes"] |= {"middle": [0, height / 2], "top": [0, height]}
    # The base moment of a cantilever gives away the load at its tip. ASD divides results by α.
    k = sqrt(alpha * Y / (stiffness * EI))
    tip_load = alpha * largest_moment(assess(model)) * k / tan(k * height)
    assert tip_load == pytest.approx(case["expected"], rel=case["rel_tol"])
