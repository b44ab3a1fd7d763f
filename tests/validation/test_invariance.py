"""Units, the order of nodes, the direction of a member and splitting it change nothing physical."""

import copy

import numpy as np
import pytest
from random_frames import FORCES, assert_close, assert_same_nodes, check, random_frame

FOOT, KIP, POUND = 0.3048, 4.4482216152605, 0.45359237


@pytest.fixture(
    params=[
        (seed, dimensions, *rules)
        for dimensions in (2, 3)
        for seed, rules in enumerate(
            [
                ("none", "first-order", 0.4),
                ("aisc-lrfd-1993", "first-order", 0),
                ("aisc-asd-1989", "first-order", 0),
                ("aisc-lrfd-1993", "second-order", 0),
                ("aisc-360-22-lrfd", "second-order", 0),
                ("aisc-360-22-asd", "second-order", 0.4),
            ],
            start=30,
        )
    ],
    ids=lambda values: "-".join(map(str, values)),
)
def document(request):
    seed, dimensions, code, analysis, skew = request.param
    document = random_frame(seed, dimensions, code=code, analysis=analysis, skew=skew)
    for group in document["groups"].values():
        if group["role"] == "beam":
            group |= {"deflection": "L/240", "unbraced": "L/3", "top_unbraced": 0}
    if "360" not in code and code != "none":
        # Dumonteil's K covers no leaning column, so only one beam keeps a hinge.
        beams = [each for each in document["members"].values() if "beam" in each["group"]]
        for beam in beams:
            beam.pop("release", None)
        beams[1]["release"] = "end"
    if not skew:
        document["limits"] = {"roof_drift": "H/400", "storey_drift": "h/300"}
    return document


def assert_same(document, changed, *, length=1.0, force=1.0, weight=1.0, tolerance=1e-7):
    """`changed` gives the same results, in units that are these multiples of the first's."""
    before, after = check(document), check(changed)
    assert before["buckled"] == after["buckled"] == []
    assert after["weight"] * weight == pytest.approx(before["weight"], rel=1e-9)
    assert after["ratios"] == pytest.approx(before["ratios"], rel=tolerance)

    dimensions = len(document["nodes"]["tip"])
    turns = 1 if dimensions == 2 else 3
    for key, scale in (
        ("displacements", [length] * dimensions + [1] * turns),
        ("reactions", [force] * dimensions + [force * length] * turns),
    ):
        for combination, values in before[key].items():
            found = {node: np.multiply(after[key][combination][node], scale) for node in values}
            assert_same_nodes(found, values, dimensions, tolerance)

    def members(report, read):
        """One value for each of the first model's members: the largest among its parts."""
        parts = report["members"].items()
        return [
            max(read(part) for key, part in parts if key.removesuffix("+") == name)
            for name in document["members"]
        ]

    ratios = [members(each, lambda part: part["ratio"] or 0) for each in (after, before)]
    assert_close(*ratios, tolerance, "ratios")
    for combination in document["combinations"]:
        for kind, scale in zip(FORCES, [force, force, force * length, force * length], strict=True):
            new, old = (
                members(each, lambda part, c=combination, k=kind: part["forces"][c][k])
                for each in (after, before)
            )
            assert_close(np.multiply(new, scale), old, tolerance, f"{kind} under {combination}")


def member_loads(document):
    return [load for case in document["loads"].values() for load in case["members"]]


@pytest.mark.parametrize(
    ("names", "length", "force", "weight"),
    [(("ft", "kip", "lb"), FOOT, KIP, POUND), (("mm", "N", "kN"), 1e-3, 1e-3, 1000 / 9.80665)],
)
def test_units(document, names, length, force, weight):
    changed = copy.deepcopy(document)
    changed["units"] = dict(zip(("length", "force", "weight"), names, strict=True))
    changed["nodes"] = {name: [x / length for x in at] for name, at in changed["nodes"].items()}
    if "displacement" in changed["limits"]:
        changed["limits"]["displacement"]["max"] /= length
    sizes = {"f": force, "m": force * length, "w": force / length}
    for case in changed["loads"].values():
        for load in case["nodes"] + case["members"]:
            for key in load.keys() - {"on", "at"}:
                load[key] /= sizes[key[0]]
    assert_same(document, changed, length=length, force=force, weight=weight)


def test_order_of_nodes_and_members(document):
    changed, rng = copy.deepcopy(document), np.random.default_rng(1)
    for table in ("nodes", "members", "supports", "groups", "loads", "combinations"):
        names = rng.permutation(list(changed[table])).tolist()
        changed[table] = {name: changed[table][name] for name in names}
    assert_same(document, changed)


@pytest.mark.parametrize("step", [1, 2])
def test_direction_of_members(document, step):
    changed = copy.deepcopy(document)
    for name, member in list(changed["members"].items())[::step]:
        member["nodes"].reverse()
        if "release" in member:
            member["release"] = {"start": "end", "end": "start", "both": "both"}[member["release"]]
        for load in member_loads(changed):
            if load["on"] == [name] and "at" in load:
                load["at"] = 1 - load["at"]
    assert_same(document, changed)


def split(document, name, cut, backwards):
    """Cut a member in two. The second part's name ends in +, and it may run the other way."""
    member = document["members"][name]
    (start, end), release = member["nodes"], member.pop("release", None)
    first, last = (np.array(document["nodes"][node]) for node in (start, end))
    document["nodes"][f"in-{name}"] = (first + cut * (last - first)).tolist()
    rest = member | {"nodes": [f"in-{name}", end][:: -1 if backwards else 1]}
    member["nodes"] = [start, f"in-{name}"]
    if release in ("start", "both"):
        member["release"] = "start"
    if release in ("end", "both"):
        rest["release"] = "start" if backwards else "end"
    document["members"][f"{name}+"] = rest
    for load in member_loads(document):
        if load["on"] != [name]:
            continue
        if "at" not in load:
            load["on"] = [name, f"{name}+"]
        elif load["at"] < cut:
            load["at"] /= cut
        else:
            at = (load["at"] - cut) / (1 - cut)
            load |= {"on": [f"{name}+"], "at": 1 - at if backwards else at}


def test_splitting_members(document):
    if "displacement" in document["limits"]:
        document["limits"]["displacement"]["nodes"] = list(document["nodes"])
    changed, rng = copy.deepcopy(document), np.random.default_rng(2)
    for name in document["members"]:
        split(changed, name, rng.uniform(0.2, 0.8), backwards=rng.random() < 0.5)
    # In second order each member takes its mean axial force, which splitting refines a little.
    second_order = document["design"]["analysis"] == "second-order"
    assert_same(document, changed, tolerance=1e-3 if second_order else 1e-7)
