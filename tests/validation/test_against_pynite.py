"""Seeded random plane and space frames, against PyNite.

PyNite's model is built from the document, so that the reading of the file is tested too.
"""

import numpy as np
import pytest
from Pynite import FEModel3D
from Pynite.Member3D import Member3D
from random_frames import assert_same_results, check, random_frame

from frametune.catalogs import load_catalog

INCH = 0.0254
DENSITY = 7850 * 9.80665 / 1000
WAYS = ("X", "Y", "Z")


def point_of(document, node):
    return np.array([*document["nodes"][node], 0.0][:3])


def add_structure(frame, document, plane, pieces):
    frame.add_material("steel", 200e6, 77e6, 0.3, DENSITY)
    for name, group in document["groups"].items():
        (shape,) = load_catalog("aisc-v16").select(group["sections"][0])
        inertias = INCH**4 * np.array([shape.Iy, shape.Ix, shape.J])
        frame.add_section(name, shape.A * INCH**2, *inertias)
    for name in document["nodes"]:
        frame.add_node(name, *point_of(document, name))
    for name, member in document["members"].items():
        start, end = (point_of(document, node) for node in member["nodes"])
        # PyNite cuts a member at the nodes that lie on it.
        for cut in range(1, pieces):
            frame.add_node(f"{name}/{cut}", *(start + (end - start) * cut / pieces))
        frame.add_member(name, *member["nodes"], "steel", member["group"])
        web = np.cross([0, 0, 1], end - start) if plane else member.get("web", [0, 0, 1])
        _, y, z = frame.members[name].T()[:3, :3]
        frame.members[name].rotation = np.degrees(np.arctan2(z @ web, y @ web))
        first, last = (member.get("release") in (side, "both") for side in ("start", "end"))
        frame.def_releases(name, Ryi=first, Rzi=first, Ryj=last, Rzj=last)
    for name in frame.nodes:
        support = document["supports"].get(name)
        held = np.array([bool(support)] * 3 + [support == "fixed"] * 3)
        held[2:5] |= plane
        held[5] |= plane and name == "apex"
        frame.def_support(name, *held.tolist())


def add_loads(frame, document, plane):
    for case, loads in document["loads"].items():
        if loads.get("self_weight"):
            frame.add_member_self_weight("FY" if plane else "FZ", -1, case)
        for load in loads["nodes"] + loads["members"]:
            for name in load["on"]:
                for key in load.keys() - {"on", "at"}:
                    size, way = load[key], key.upper().replace("W", "F")
                    if name in document["nodes"]:
                        frame.add_node_load(name, way, size, case)
                    elif "at" in load:
                        place = load["at"] * frame.members[name].L()
                        frame.add_member_pt_load(name, way, size, place, case)
                    else:
                        frame.add_member_dist_load(name, way, size, size, case=case)
    for name, factors in document["combinations"].items():
        frame.add_load_combo(name, factors)


def largest_forces(member, combination):
    def size(kind, *way):
        return max(
            abs(getattr(member, f"{end}_{kind}")(*way, combination)) for end in ("max", "min")
        )

    return {
        "axial": size("axial"),
        "shear": max(size("shear", "Fy"), size("shear", "Fz")),
        "major": size("moment", "Mz"),
        "minor": size("moment", "My"),
    }


def pynite_results(document, plane, second_order):
    frame = FEModel3D()
    add_structure(frame, document, plane, pieces=3 if second_order else 1)
    add_loads(frame, document, plane)
    (frame.analyze_PDelta if second_order else frame.analyze_linear)(check_stability=False)

    def by_node(names, straight, turning):
        keys = [straight + way for way in WAYS] + [turning + way for way in WAYS]
        keys = [keys[0], keys[1], keys[5]] if plane else keys
        return {
            each: {name: [getattr(frame.nodes[name], key)[each] for key in keys] for name in names}
            for each in document["combinations"]
        }

    return {
        "displacements": by_node(document["nodes"], "D", "R"),
        "reactions": by_node(document["supports"], "RxnF", "RxnM"),
        "members": {
            name: {"forces": {each: largest_forces(member, each) for each in frame.load_combos}}
            for name, member in frame.members.items()
        },
    }


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_first_order(seed, dimensions):
    document = random_frame(seed, dimensions)
    theirs = pynite_results(document, dimensions == 2, second_order=False)
    assert_same_results(check(document), theirs, dimensions, 1e-6)


@pytest.fixture
def st_venant_torsion(monkeypatch):
    """PyNite lets compression soften a member's twist. frametune and OpenSees do not."""
    geometric_stiffness = Member3D.kg

    def without_twist(member, *args, **kwargs):
        matrix = geometric_stiffness(member, *args, **kwargs)
        matrix[np.ix_([3, 9], [3, 9])] = 0
        return matrix

    monkeypatch.setattr(Member3D, "kg", without_twist)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("seed", range(4, 6))
def test_second_order(st_venant_torsion, seed, dimensions):
    document = random_frame(seed, dimensions, analysis="second-order")
    theirs = pynite_results(document, dimensions == 2, second_order=True)
    # PyNite 3.2's second-order moment diagrams miss its own end moments, so they are left out.
    assert_same_results(check(document), theirs, dimensions, 3e-3, ("axial", "shear"))
