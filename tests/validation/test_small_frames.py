"""Ten small frames on which solvers are known to go wrong.

The answers are closed forms, or come from OpenSeesPy 3.7.1 and PyNite 3.2. Unless a test says
otherwise the units are kN and m, EA is 1e6, EI is 20,000 and the weak EI is 4,000.
"""

import math

import pytest
from random_frames import check

import frametune

TABLE = """\
name,d (mm),bf (mm),tf (mm),tw (mm),A (mm2),Ix (mm4),Iy (mm4)
TEST,315,250,7.7,3.84,5000,100000000,20000000
"""


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=1e-9)


@pytest.fixture
def frame(tmp_path):
    """Builds a model. A member is named by its two nodes, and maps to its further keys."""
    (tmp_path / "sections.csv").write_text(TABLE)

    def build(nodes, supports, members, *, on_nodes=(), on_members=(), **group):
        return {
            "format": 1,
            "kind": "steel-frame",
            "units": {"length": "m", "force": "kN", "weight": "kg"},
            "material": {"E": "200 GPa", "Fy": "345 MPa", "density": "7850 kg/m3"},
            "design": {
                "code": "none",
                "analysis": "first-order",
                "catalog": str(tmp_path / "sections.csv"),
            },
            "limits": {"displacement": {"max": 1000}},
            "groups": {"all": {"role": "beam", "sections": "TEST", **group}},
            "nodes": nodes,
            "supports": supports,
            "members": {
                name: {"nodes": list(name), "group": "all", **keys}
                for name, keys in members.items()
            },
            "loads": {"load": {"nodes": list(on_nodes), "members": list(on_members)}},
        }

    return build


def solve(document):
    """Displacements and reactions by node, and forces by member."""
    found = check(document)
    forces = {name: member["forces"]["load"] for name, member in found["members"].items()}
    return found["displacements"]["load"], found["reactions"]["load"], forces


@pytest.mark.parametrize(
    ("left", "right", "turn"),
    [
        ({"release": "end"}, {}, 0.0064),
        ({}, {"release": "start"}, -0.0064),
        ({"release": "end"}, {"release": "start"}, 0),
    ],
)
def test_hinge_between_two_cantilevers(frame, left, right, turn):
    moves, reactions, _ = solve(
        frame(
            {"A": [0, 0], "B": [4, 0], "C": [8, 0]},
            {"A": "fixed", "C": "fixed"},
            {"AB": left, "BC": right},
            on_members=[{"on": ["AB", "BC"], "wy": -12}],
        )
    )
    assert reactions == {"A": close([0, 48, 96]), "C": close([0, 48, -96])}
    assert moves["B"] == close([0, -0.0192, turn])


def portal(frame, base, release, push, units=("m", "kN", 1)):
    length, force, scale = units
    document = frame(
        {"A": [0, 0], "B": [0, 4 * scale], "C": [6 * scale, 4 * scale], "D": [6 * scale, 0]},
        {"A": base, "D": base},
        {"AB": {}, "BC": {"release": release}, "DC": {}},
        on_nodes=[{"on": ["B"], "fx": push * scale}] if push else [],
        on_members=[{"on": ["BC"], "wy": -10}],
    )
    document["units"] |= {"length": length, "force": force}
    return document


UNIT_SYSTEMS = pytest.mark.parametrize("units", [("m", "kN", 1), ("mm", "N", 1000)])


@UNIT_SYSTEMS
def test_portal_with_one_released_girder_end(frame, units):
    moves, reactions, forces = solve(portal(frame, "fixed", "start", 10, units))
    k = units[2]
    assert reactions["A"] == close([0.372435 * k, 25.198571 * k, -1.489740 * k**2], rel=2e-6)
    assert reactions["D"] == close([-10.372435 * k, 34.801429 * k, 12.681167 * k**2])
    assert forces["AB"]["major"] == close(1.489740 * k**2)
    assert forces["BC"]["major"] == close(31.748399 * k**2)
    assert forces["DC"]["major"] == close(28.808574 * k**2)
    assert moves["B"][0] == close(-3.972641e-4 * k)


def test_hinged_simple_beam_is_refused(frame):
    document = frame(
        {"A": [0, 0], "B": [1, 0], "C": [2, 0]},
        {"A": "pinned", "C": ["uy"]},
        {"AB": {"release": "end"}, "BC": {}},
        on_members=[{"on": ["AB", "BC"], "wy": -10}],
    )
    with pytest.raises(frametune.InputError, match=r"\b[ABC]\b.*\b(uy|rz|y|z)\b"):
        frametune.load(document)


@UNIT_SYSTEMS
@pytest.mark.parametrize("push", [0, 10])
def test_sway_mechanism_is_refused_even_when_no_load_excites_it(frame, push, units):
    with pytest.raises(frametune.InputError, match=r"\b[ABCD]\b.*\b(ux|rz|x|z)\b"):
        frametune.load(portal(frame, "pinned", "both", push, units))


def triangle(frame, **load):
    return frame(
        {"A": [0, 0], "B": [8, 0], "C": [4, 3]},
        {"A": "pinned", "B": ["uy"]},
        {name: {"release": "both"} for name in ("AB", "AC", "BC")},
        on_nodes=[{"on": ["C"], **load}],
    )


def test_pin_jointed_triangle_is_accepted(frame):
    moves, reactions, forces = solve(triangle(frame, fy=-60))
    assert reactions == {"A": close([0, 30, 0]), "B": close([0, 30, 0])}
    assert [each["axial"] for each in forces.values()] == close([40, 50, 50])
    assert [each["major"] for each in forces.values()] == close([0, 0, 0])
    assert moves["C"][:2] == close([0.00016, -0.00063])
    assert moves["B"][0] == close(0.00032)


def test_moment_on_a_pin_joint_is_refused(frame):
    with pytest.raises(frametune.InputError, match=r"\bC\b"):
        frametune.load(triangle(frame, mz=5))


@pytest.mark.parametrize("member", ["AB", "BA"])
@pytest.mark.parametrize(
    ("loads", "pin", "roller", "moment", "axial"),
    [
        ([{"wy": -10}], [0, 25], 25, 25, 15),
        ([{"wy": -8}], [0, 20], 20, 20, 12),
        ([{"wx": 6, "wy": -8}], [-30, 8.75], 31.25, 31.25, 18.75),
        ([{"wy": -10}, {"wx": 6, "wy": -8}], [-30, 33.75], 56.25, 56.25, 33.75),
    ],
)
def test_line_loads_on_a_slope(frame, member, loads, pin, roller, moment, axial):
    _, reactions, forces = solve(
        frame(
            {"A": [0, 0], "B": [4, 3]},
            {"A": "pinned", "B": ["uy"]},
            {member: {}},
            on_members=[{"on": [member], **load} for load in loads],
        )
    )
    assert reactions == {"A": close([*pin, 0]), "B": close([0, roller, 0])}
    assert (forces[member]["major"], forces[member]["axial"]) == close((moment, axial))


def test_peaks_away_from_the_ends_and_midspan(frame):
    document = frame(
        {"A": [0, 0], "B": [6, 0]},
        {"A": "pinned", "B": ["uy"]},
        {"AB": {}},
        on_nodes=[{"on": ["A"], "mz": 30}],
        on_members=[{"on": ["AB"], "wy": -10}],
        deflection=0.01,
    )
    _, reactions, forces = solve(document)
    assert reactions == {"A": close([0, 35, 0]), "B": close([0, 25, 0])}
    assert forces["AB"]["major"] == close(31.25)
    assert check(document)["ratios"]["deflection"] == close(0.510882)


def w14x48(document):
    """The column of AISC 360-22's Commentary, Figs. C-C2.2 and C-C2.3, in kips and inches."""
    document["units"] = {"length": "in", "force": "kip", "weight": "lb"}
    document["material"]["E"] = 29000
    document["design"] |= {"analysis": "second-order", "catalog": "aisc-v16"}
    document["groups"]["all"]["sections"] = "W14X48"
    return document


@pytest.mark.parametrize(
    ("load", "moment", "bow"),
    [
        (0, 235.2, 0.197061),
        (150, 268.890, 0.224601),
        (300, 313.517, 0.261055),
        (450, 375.414, 0.311588),
    ],
)
def test_bowing_of_a_braced_column(frame, load, moment, bow):
    document = frame(
        {"A": [0, 0], "B": [0, 336]},
        {"A": "pinned", "B": ["ux"]},
        {"AB": {}},
        on_nodes=[{"on": ["B"], "fy": -load}],
        on_members=[{"on": ["AB"], "wx": 0.2 / 12}],
        deflection=1,
    )
    found = check(w14x48(document))
    assert found["members"]["AB"]["forces"]["load"]["major"] == close(moment, rel=1e-4)
    assert found["ratios"]["deflection"] == close(bow, rel=1e-4)


def cantilever(frame, load):
    nodes, top = {"A": [0, 0], "B": [0, 336]}, {"on": ["B"], "fx": 1, "fy": -load}
    return w14x48(frame(nodes, {"A": "fixed"}, {"AB": {}}, on_nodes=[top]))


@pytest.mark.parametrize(
    ("load", "moment", "sway"),
    [
        (0, 336, 0.900852),
        (100, 469.067, 1.330673),
        (150, 598.654, 1.751027),
        (200, 848.979, 2.564895),
        (-200, 226.064, 0.549681),
    ],
)
def test_sway_of_a_cantilever(frame, load, moment, sway):
    moves, reactions, forces = solve(cantilever(frame, load))
    assert reactions["A"] == close([-1, load, moment], rel=1e-4)
    assert forces["AB"]["major"] == close(moment, rel=1e-4)
    assert moves["B"][0] == close(sway, rel=1e-4)


# It buckles at 306.764 kips. Under the largest loads the stiffness can turn positive again.
@pytest.mark.parametrize("load", [307, 400, 1300, 2800, 5000, 7000, 1e6])
def test_cantilever_past_its_buckling_load_fails(frame, load):
    found = check(cantilever(frame, load))
    assert found["buckled"] == ["load"]
    assert not found["feasible"]
    assert 1 < found["governing"]["ratio"] < math.inf


@pytest.mark.parametrize("degrees", [0, 90, 30])
def test_rolled_column(frame, degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    moves, _, forces = solve(
        frame(
            {"A": [0, 0, 0], "B": [0, 0, 4]},
            {"A": "fixed"},
            {"AB": {"web": [cos, sin, 0]}},
            on_nodes=[{"on": ["B"], "fx": 10}],
        )
    )
    strong, weak = (10 * 4**3 / (3 * stiffness) for stiffness in (20_000, 4_000))
    assert moves["B"][:2] == close([strong * cos**2 + weak * sin**2, (strong - weak) * sin * cos])
    assert (forces["AB"]["major"], forces["AB"]["minor"]) == close((40 * cos, 40 * sin))


def test_fully_fixed_member_with_an_axial_line_load(frame):
    document = frame(
        {"A": [0, 0], "B": [5, 0]},
        {"A": "fixed", "B": "fixed"},
        {"AB": {}},
        on_members=[{"on": ["AB"], "wx": 10, "wy": -12}],
        deflection=0.001,
    )
    moves, reactions, forces = solve(document)
    assert moves == {"A": [0, 0, 0], "B": [0, 0, 0]}
    assert reactions == {"A": close([-25, 30, 25]), "B": close([-25, 30, -25])}
    assert forces["AB"] == close({"axial": 25, "shear": 30, "major": 25, "minor": 0})
    assert check(document)["ratios"]["deflection"] == close(0.9765625)
