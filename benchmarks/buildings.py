"""Regular space frames of any size, and designs to time them with."""

from itertools import product
from typing import Any

import numpy as np

from frametune import Problem
from frametune.framework.problem import Integers

BAY, STOREY = 6.0, 3.5


def building(bays: int, storeys: int, depth: int | None = None) -> dict[str, Any]:
    """A second-order model with three combinations. 5 bays and 11 storeys give 1,056 members."""
    grid = list(product(range(bays + 1), range((depth or bays) + 1)))
    nodes = {
        f"{x}-{y}-{z}": [BAY * x, BAY * y, STOREY * z] for z in range(storeys + 1) for x, y in grid
    }
    members, groups, beams = {}, {}, []
    for z, (x, y) in product(range(1, storeys + 1), grid):
        here, tier = f"{x}-{y}-{z}", 4 * (z - 1) // storeys + 1
        groups[f"columns-{tier}"] = {"role": "column", "sections": "W14"}
        groups[f"beams-{tier}"] = {"role": "beam", "sections": "W24", "unbraced": "L/2"}
        members[f"c{here}"] = {"nodes": [f"{x}-{y}-{z - 1}", here], "group": f"columns-{tier}"}
        for name, there in ((f"x{here}", f"{x + 1}-{y}-{z}"), (f"y{here}", f"{x}-{y + 1}-{z}")):
            if there in nodes:
                members[name] = {"nodes": [here, there], "group": f"beams-{tier}"}
                beams.append(name)
    windward = [f"0-{y}-{z}" for x, y in grid if x == 0 for z in range(1, storeys + 1)]
    # A tower carries the loads of eleven storeys in all, so that it stays stable.
    share = min(1.0, 11 / storeys) ** 2
    return {
        "format": 1,
        "kind": "steel-frame",
        "units": {"length": "m", "force": "kN", "weight": "kg"},
        "material": {"E": "200 GPa", "Fy": "345 MPa", "density": "7850 kg/m3"},
        "design": {"code": "aisc-lrfd-1993", "catalog": "aisc-v16", "analysis": "second-order"},
        "limits": {"roof_drift": "H/400", "storey_drift": "h/300"},
        "groups": groups,
        "nodes": nodes,
        "supports": {f"{x}-{y}-0": "fixed" for x, y in grid},
        "members": members,
        "loads": {
            "dead": {"members": [{"on": beams, "wz": -9 * share}]},
            "live": {"members": [{"on": beams, "wz": -6 * share}]},
            "wind": {"nodes": [{"on": windward, "fx": 20 * share}]},
        },
        "combinations": {
            "gravity": {"dead": 1.2, "live": 1.6},
            "wind": {"dead": 1.2, "live": 0.5, "wind": 1.3},
            "uplift": {"dead": 0.9, "wind": 1.3},
        },
    }


def stable_designs(problem: Problem, count: int) -> Integers:
    """Distinct random designs from the heavier half of each list, far from buckling."""
    counts = problem.option_counts
    drawn = np.random.default_rng(1).integers(counts // 2, counts, (4 * count, len(counts)))
    _, firsts = np.unique(drawn, axis=0, return_index=True)
    return drawn[np.sort(firsts)[:count]]
