"""Seeded random structures, as model documents in kN and m, and ways to compare their results."""

from itertools import product

import numpy as np

import frametune

FORCES = ("axial", "shear", "major", "minor")
SHAPES = {
    "column": ["W10X49", "W12X65", "W14X90", "W12X53", "W14X61"],
    "beam": ["W16X40", "W18X50", "W21X62", "W14X43", "W12X40"],
    "brace": ["W8X31", "W6X25", "W8X24"],
}


def random_frame(
    seed, dimensions, *, analysis="first-order", code="none", skew=0.4, self_weight=True
):
    """Two storeys with skew, roll, hinges, a brace, a cantilever, a pin joint and all loads."""
    rng = np.random.default_rng(seed)
    axes, up = "xyz"[:dimensions], "xyz"[dimensions - 1]
    plan = [(0,), (1,), (2,)] if dimensions == 2 else list(product((0, 1), repeat=2))
    spacing = np.array([*rng.uniform(5, 7, dimensions - 1), rng.uniform(3.2, 4.2)])
    grid = {
        (*spot, level): spacing * (*spot, level) + rng.uniform(-skew, skew, dimensions)
        for spot, level in product(plan, range(3))
    }

    def name(place):
        return "n" + "".join(map(str, place))

    def vector(prefix, size, along=axes):
        return {prefix + axis: rng.uniform(-size, size) for axis in along}

    def some(names, count):
        return rng.choice(list(names), count, replace=False).tolist()

    nodes = {name(place): point.tolist() for place, point in grid.items()}
    members = {}

    def connect(start, end, role, release=None):
        member = {"nodes": [start, end], "group": f"{role}-{rng.integers(2)}"}
        if release:
            member["release"] = release
        if dimensions == 3 and skew and rng.random() < 0.6:
            member["web"] = rng.normal(size=3).tolist()
        members[f"{start}_{end}"] = member

    for place, axis in product(grid, range(dimensions)):
        other = tuple(index + (axis == each) for each, index in enumerate(place))
        if other in grid and axis == dimensions - 1:
            connect(name(place), name(other), "column")
        elif other in grid and place[-1]:
            hinges = [None] * 4 + ["start", "end", "both"]
            connect(name(place), name(other), "beam", hinges[rng.integers(7)])
    beams = [key for key, member in members.items() if member["group"].startswith("beam")]
    connect(name((*plan[0], 0)), name((*plan[1], 1)), "brace", "both")

    roof = [name((*spot, 2)) for spot in plan]
    nodes["tip"] = (nodes[roof[0]] - 1.5 * np.eye(dimensions)[0]).tolist()
    connect(roof[0], "tip", "beam")
    feet = roof[:dimensions]
    apex = np.mean([nodes[foot] for foot in feet], axis=0) + 2.5 * np.eye(dimensions)[-1]
    nodes["apex"] = apex.tolist()
    for foot in feet:
        connect(foot, "apex", "brace", "both")

    joints = [name(place) for place in grid if place[-1]]
    turns = "z" if dimensions == 2 else "xyz"
    roles = {member["group"]: member["group"][:-2] for member in members.values()}
    return {
        "format": 1,
        "kind": "steel-frame",
        "units": {"length": "m", "force": "kN", "weight": "kg"},
        "material": {"E": "200 GPa", "G": "77 GPa", "Fy": "345 MPa", "density": "7850 kg/m3"},
        "design": {"code": code, "analysis": analysis, "catalog": "aisc-v16"},
        "limits": {"displacement": {"max": 0.1}},
        "groups": {
            group: {"role": role, "sections": some(SHAPES[role], 1)}
            for group, role in roles.items()
        },
        "nodes": nodes,
        "supports": {name((*spot, 0)): "fixed" for spot in plan[1:]}
        | {name((*plan[0], 0)): "pinned"},
        "members": members,
        "loads": {
            "dead": {
                "self_weight": self_weight,
                "nodes": [{"on": [node], f"f{up}": -rng.uniform(40, 90)} for node in roof],
                "members": [{"on": [beam], f"w{up}": -rng.uniform(3, 9)} for beam in beams],
            },
            "live": {
                "nodes": [{"on": ["apex", "tip"], f"f{up}": -rng.uniform(5, 20)}],
                "members": [
                    {"on": [beam], "at": rng.uniform(0.1, 0.9), f"f{up}": -rng.uniform(10, 30)}
                    for beam in some(beams, 3)
                ],
            },
            "wind": {
                "nodes": [
                    {"on": [node], **vector("f", 15), **vector("m", 5, turns)}
                    for node in some(joints, 4)
                ],
                "members": [{"on": [each], **vector("w", 1)} for each in some(members, 4)]
                + [
                    {"on": [each], "at": rng.uniform(0.1, 0.9), **vector("f", 4)}
                    for each in some(members, 3)
                ],
            },
        },
        "combinations": {
            "gravity": {"dead": 1.2, "live": 1.6},
            "storm": {"dead": 1.2, "live": 0.5, "wind": 1.3},
        },
    }


def only_design(problem):
    return problem.decode(problem.option_counts - 1)


def check(document):
    """What `check --json` says of a model whose groups have one section each."""
    problem = frametune.load(document)
    return problem.assess(only_design(problem)).to_dict()


def assert_close(ours, theirs, tolerance, label=""):
    """Equal, to within `tolerance` of the largest of these like quantities."""
    theirs = np.array(theirs, float)
    np.testing.assert_allclose(
        np.array(ours, float), theirs, 0, tolerance * abs(theirs).max() + 1e-9, err_msg=label
    )


def assert_same_nodes(ours, theirs, dimensions, tolerance):
    """Values by node, with translations or forces apart from rotations or moments."""
    assert ours.keys() == theirs.keys()
    straight = [[each[node][:dimensions] for node in theirs] for each in (ours, theirs)]
    assert_close(*straight, tolerance, "translations or forces")
    # Nothing fixes how far a pin joint turns.
    turning = [
        [each[node][dimensions:] for node in theirs if node != "apex"] for each in (ours, theirs)
    ]
    if np.size(turning):
        assert_close(*turning, tolerance, "rotations or moments")


def assert_same_results(ours, theirs, dimensions, tolerance, forces=FORCES):
    """The displacements, reactions and member forces of two `check` documents."""
    assert theirs["displacements"], "every combination buckled"
    for key in ("displacements", "reactions"):
        assert ours[key].keys() == theirs[key].keys()
        for combination, values in theirs[key].items():
            assert_same_nodes(ours[key][combination], values, dimensions, tolerance)
    assert ours["members"].keys() == theirs["members"].keys()
    for combination, force in product(theirs["reactions"], forces):
        sizes = [
            [each["members"][name]["forces"][combination][force] for name in theirs["members"]]
            for each in (ours, theirs)
        ]
        assert_close(*sizes, tolerance, f"{force} under {combination}")
