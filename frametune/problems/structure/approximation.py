"""What one analysis tells about other designs: frozen forces, and virtual work."""

from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frametune.framework.problem import Floats, Integers
from frametune.problems.structure.code import checker
from frametune.problems.structure.constraints import Gauge, gauge_table
from frametune.problems.structure.model import Rules
from frametune.problems.structure.stiffness import Equations, solve_each

STIFFNESSES = ("A", "Ix", "Iy", "J")
NO_STIFFNESS = -1


class Probes(NamedTuple):
    """Quantities that are linear in the displacements and in the modes' forces.

    Row by row: the analysis case, the weights on its displacements, and those on its forces.
    """

    cases: Integers
    on_displacements: Floats
    on_forces: Floats


class VirtualWork:
    """`property_of[mode]` is the position in STIFFNESSES of what the mode's stiffness follows."""

    def __init__(
        self,
        equations: Equations,
        sections: np.ndarray,
        counts: Integers,
        group_of: Integers,
        property_of: Integers,
    ) -> None:
        self.equations = equations
        self.counts = counts
        self.options = list(starmap(slice, pairwise([0, *np.cumsum(counts).tolist()])))
        properties = np.array([sections[name] for name in STIFFNESSES])
        self.properties = np.where(properties > 0, properties, 1.0)
        modes = np.flatnonzero(property_of != NO_STIFFNESS)
        self.collect = sparse.csr_array(
            (np.ones(len(modes)), (property_of[modes] * len(counts) + group_of[modes], modes)),
            shape=(len(STIFFNESSES) * len(counts), len(property_of)),
        )
        self.transposed = equations.compatibility.T.tocsr()

    def effects(
        self,
        probes: Probes,
        chosen: Integers,
        stiffness: Floats,
        factor: Floats,
        moved: Floats,
        yielding: float = 0.0,
    ) -> Floats:
        """The change in each probe that each option would make, as (probes, options).

        `chosen` are the design's rows in the section table, `factor` the factored matrix of
        `stiffness`, and `moved` the displacements of each case. With `yielding` 0 an effect is
        in proportion to a group's flexibility, which is exact where no force can move. At 1 it is
        in proportion to the stiffness.
        """
        compatibility = self.equations.compatibility
        on_modes = (probes.on_forces * stiffness).T
        virtual = np.ascontiguousarray(probes.on_displacements + (self.transposed @ on_modes).T)
        virtual[:, self.equations.still] = 0
        solve_each(self.equations.system.skyline, factor, virtual)
        real = (compatibility @ moved.T)[:, probes.cases]
        work = self.collect @ (real * (stiffness[:, None] * (compatibility @ virtual.T) - on_modes))
        shares = work.reshape(len(STIFFNESSES), len(chosen), -1).transpose(1, 2, 0).copy()
        lost = np.repeat(self.properties[:, chosen], self.counts, axis=1) - self.properties
        softening = lost / (self.properties + yielding * lost)
        effects = np.empty((len(probes.cases), softening.shape[1]))
        for share, options in zip(shares, self.options, strict=True):
            np.matmul(share, softening[:, options], out=effects[:, options])
        return effects


class CriticalGauges:
    """The worst gauge of each family, over the given cases, up to a limit on their number."""

    MOST = 48

    def __init__(self, gauges: list[Gauge], cases: Integers) -> None:
        self.cases, table = np.repeat(cases, len(gauges)), gauge_table(gauges)
        self.top, self.foot, self.per_limit = (
            np.tile(table[name], len(cases)) for name in ("top", "foot", "per_limit")
        )
        numbers: dict[object, int] = {}
        families = np.array([numbers.setdefault(each.family, len(numbers)) for each in gauges], int)
        self.families = Families(np.tile(families, len(cases)))

    def probes(self, moved: Floats, modes: int) -> tuple[Floats, Probes]:
        """Their constraints, and the probes that read their ratios."""
        signed = (moved[self.cases, self.top] - moved[self.cases, self.foot]) * self.per_limit
        picked = self.families.largest(np.abs(signed))
        picked = picked[np.argsort(-np.abs(signed[picked]), kind="stable")[: self.MOST]]
        weight = np.copysign(self.per_limit[picked], signed[picked])
        rows, loads = np.arange(len(picked)), np.zeros((len(picked), moved.shape[1]))
        loads[rows, self.top[picked]] += weight
        loads[rows, self.foot[picked]] -= weight
        on_forces = np.zeros((len(picked), modes))
        return np.abs(signed[picked]) - 1, Probes(self.cases[picked], loads, on_forces)


class Families:
    """Items sorted once into families, to find each family's largest value many times."""

    def __init__(self, keys: Integers) -> None:
        self.order = np.argsort(keys, kind="stable")
        _, self.starts, self.sizes = np.unique(
            keys[self.order], return_index=True, return_counts=True
        )

    def largest(self, values: Floats) -> Integers:
        """The item with each family's largest value, for each row of `values`."""
        if not len(self.order):
            return np.zeros((*values.shape[:-1], 0), np.int64)
        values = values[..., self.order]
        tops = np.repeat(np.fmax.reduceat(values, self.starts, axis=-1), self.sizes, axis=-1)
        places = np.where(values < tops, len(self.order), np.arange(len(self.order)))
        return self.order[np.minimum.reduceat(places, self.starts, axis=-1)]


def copied(demands: np.ndarray, rows: Integers) -> np.ndarray:
    """demands[rows], without NumPy's slow copy field by field."""
    return demands.view(np.uint8).reshape(-1, demands.itemsize)[rows].view(demands.dtype)[:, 0]


def constraints_by_demand(rules: Rules, sections: np.ndarray, demands: np.ndarray) -> Floats:
    """The strength and the shear constraint of each demand."""
    constraints = np.full((1, 2 * len(demands)), -1.0)
    if rules.code:
        columns = demands["constraint"].copy()
        demands["constraint"] = np.arange(0, 2 * len(demands), 2)
        checker(rules.code.check)(sections, demands[None], rules.max_utilization, constraints)
        demands["constraint"] = columns
    return constraints.reshape(-1, 2)


class FrozenForces:
    """Each option's worst constraint, were the forces in its group to stay as they are."""

    def __init__(
        self, rules: Rules, sections: np.ndarray, owner: Integers, demand_groups: Integers
    ) -> None:
        self.rules, self.sections = rules, sections
        self.groups, self.families = demand_groups, Families(demand_groups)
        self.counts = np.bincount(owner)
        self.first = np.cumsum(self.counts) - self.counts

    def constraints(self, demands: np.ndarray) -> tuple[Floats, Integers]:
        """By option; and for each group that has demands, the one that governs its strength."""
        code = self.rules.code
        if code is None or not len(demands):
            return np.full(len(self.sections), -1.0), np.zeros(0, np.int64)
        # Another section may be governed by another segment, so the extremes are tried too.
        now = constraints_by_demand(self.rules, self.sections, demands)
        measures = [*now.T, demands["compression"], demands["Mx"], demands["Mx"] * demands["Lb"]]
        extremes = self.families.largest(np.array([*measures, demands["My"]]))
        rows = np.unique(extremes)
        trials, groups = copied(demands, rows), self.groups[rows]
        trials["section"], trials["further"] = self.first[groups], self.counts[groups] - 1
        trials["constraint"] = 2 * self.first[groups]
        tried = np.full((1, 2 * len(self.sections)), -1.0)
        checker(code.check)(self.sections, trials[None], self.rules.max_utilization, tried)
        return np.maximum(tried[0, ::2], tried[0, 1::2]), extremes[0]
