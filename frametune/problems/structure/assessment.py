"""The parts of a calculation report that every kind of structure shares."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from frametune.framework.assessment import Assessment, Choice, Drawing, Finding, Label, Table
from frametune.framework.problem import Approximation, Floats, Integers
from frametune.problems.structure.approximation import Families, constraints_by_demand
from frametune.problems.structure.code import Strength, Verdict
from frametune.problems.structure.problem import StructureProblem

_ADVISED_SLENDERNESS = {"compression": 200, "tension": 300}
_NAMES_SHOWN = 5
_LIGHTER_TRIALS = 2_000_000  # groups times constraints, beyond which the trials take too long


class Assessor:
    """`demands` are those of the design, and `clause_of` may overrule a column's clause."""

    def __init__(
        self,
        problem: StructureProblem,
        design: Integers,
        demands: np.ndarray,
        clause_of: Callable[[int], str] = lambda column: "",
    ) -> None:
        self.problem, self.model, self.units = problem, problem.model, problem.model.units
        self.design, self.chosen = design, design + problem.first_option
        self.labels = list(problem.decode(design).values())
        evaluation, self.approximation = problem.approximate(design)
        self.weight, self.constraints = float(evaluation.objective[0]), evaluation.constraints[0]
        self.feasible = bool(evaluation.feasible[0])
        self.demands, self.clause_of = demands, clause_of
        self.by_demand = constraints_by_demand(self.model.rules, problem.sections, demands)

    def assessment(
        self,
        *,
        member_ratios: Floats,
        details: dict[str, Any],
        exhibits: Sequence[Any],
        assumptions: Iterable[str],
        not_checked: Iterable[str],
        warnings: Iterable[str] = (),
    ) -> Assessment:
        problem, model = self.problem, self.model
        kinds = np.array([check.kind for check in problem.ledger.checks])
        counts = np.unique(kinds, return_inverse=True)[1]
        worst = Families(counts).largest(self.constraints)
        # The stability of the whole structure is worth a line only when it is lost.
        worst = [c for c in worst.tolist() if self.constraints[c] > -1 or self._has_place(kinds[c])]
        units = {name: getattr(self.units, name) for name in ("length", "force", "weight")}
        tables = [self._governing_members(), self._why_not_lighter(), self._bill_of_steel()]
        return Assessment(
            title=model.title or problem.title,
            objective_name="weight",
            objective=self.weight,
            unit=problem.unit,
            feasible=self.feasible,
            choices=self._choices(),
            findings=[self._finding(column) for column in sorted(worst)],
            facts={**problem.facts, **({"notes": model.notes} if model.notes else {})},
            warnings=[*problem.warnings, *warnings, *self._slender(), *self._out_of_reach()],
            assumptions=[*assumptions, *self._utilization()],
            not_checked=list(dict.fromkeys([*self._unchecked_by_code(), *not_checked])),
            drawing=self._drawing(member_ratios),
            schedule=self._schedule(member_ratios),
            exhibits=[*(table for table in tables if table.rows), *exhibits],
            details={"weight": self.weight, "units": units, **details},
        )

    def _has_place(self, kind: str) -> bool:
        return kind != "strength" or len(self.demands) > 0

    def node_values(self, values: Floats, nodes: Iterable[int], directions: list[int]) -> dict:
        names = self.model.node_names
        return {names[node]: (values[node, directions] + 0.0).tolist() for node in nodes}

    def _verdict(self, column: int) -> tuple[Any, Verdict] | None:
        """The demand that governs a strength or shear column, and the code's account of it."""
        shear = self.problem.ledger.checks[column].kind == "shear"
        rows = np.flatnonzero(self.demands["constraint"] == column - shear)
        if not len(rows) or not self.model.rules.code:
            return None
        demand = self.demands[rows[self.by_demand[rows, int(shear)].argmax()]]
        return demand, self.model.rules.code.check(self.problem.sections[demand.section], demand)

    def _finding(self, column: int) -> Finding:
        clause = self.clause_of(column)
        if not clause and (found := self._verdict(column)):
            shear = self.problem.ledger.checks[column].kind == "shear"
            clause = found[1].shear.clause if shear else found[1].clause
        return self.problem.ledger.finding(column, self.constraints, clause)

    def _worst_by_group(self, kinds: Sequence[str] = ()) -> dict[int, int]:
        checks = self.problem.ledger.checks
        groups = np.array([c.group if not kinds or c.kind in kinds else -1 for c in checks], int)
        # A rule that is met exactly says nothing about how hard a section works.
        met = np.array([c.kind == "column-depth" for c in checks], bool) & (self.constraints <= 0)
        columns = Families(groups).largest(np.where(met, -2.0, self.constraints)).tolist()
        return {int(groups[column]): column for column in columns if groups[column] >= 0}

    def _choices(self) -> list[Choice]:
        worst, choices = self._worst_by_group(), []
        local = np.minimum.reduceat(self.approximation.local, self.problem.first_option)
        heaviest = self.design == self.problem.option_counts - 1
        for number, (group, label) in enumerate(zip(self.model.groups, self.labels, strict=True)):
            finding = self._finding(worst[number]) if number in worst else None
            fails = finding is not None and finding.ratio > 1
            exhausted = bool(fails and (local[number] > 0 or heaviest[number]))
            weight = float(self.problem.costs[self.chosen[number]])
            choices.append(Choice(group.name, label, weight, finding, exhausted))
        return choices

    def _out_of_reach(self) -> list[str]:
        near = self.approximation
        if self.feasible or not len(near.base):
            return []
        best = near.base + np.minimum.reduceat(near.effects, self.problem.first_option, 1).sum(1)
        text = "By a virtual-work estimate, even the stiffest sections on the lists break a limit."
        return [text] * bool(best.max() > 0)

    def _governing_members(self) -> Table:
        force, length = self.units.per_kip, self.units.per_inch
        moment, force_unit = force * length, self.units.force
        moment_unit = f"{force_unit}·{self.units.length}"
        rows: list[list[Label | None]] = []
        by_shear = self._worst_by_group(["shear"])
        for group, column in self._worst_by_group(["strength"]).items():
            found, shear = self._verdict(column), self._verdict(by_shear[group])
            if found is None or shear is None or self.clause_of(column):
                continue
            (demand, verdict), finding = found, self._finding(column)
            head = [self.model.groups[group].name, self.labels[group], finding.where]
            pulled = verdict.axial.clause.startswith("D")
            axial = ("tension", demand.tension) if pulled else ("compression", demand.compression)
            lengths = (
                f"KLx {demand.Lcx * length:.4g}, KLy {demand.Lcy * length:.4g} {self.units.length}"
            )
            bracing = f"Lb {demand.Lb * length:.4g} {self.units.length}"
            parts: list[tuple[str, float, Strength, float, str]] = [
                (
                    f"{axial[0]} ({force_unit})",
                    axial[1],
                    verdict.axial,
                    force,
                    lengths * (not pulled),
                ),
                (f"major moment ({moment_unit})", demand.Mx, verdict.major, moment, bracing),
                (f"minor moment ({moment_unit})", demand.My, verdict.minor, moment, ""),
            ]
            ratio = float(verdict.ratio)
            rows.append(
                [*head, finding.combination, "interaction", None, None, ratio, verdict.clause]
            )
            for name, size, strength, scale, note in parts:
                if strength.value > 0 and size > 1e-6 * strength.value:
                    sizes = [float(size * scale), float(strength.value * scale)]
                    clause = "; ".join(filter(None, [strength.clause, note]))
                    rows.append([None] * 4 + [name, *sizes, sizes[0] / sizes[1], clause])
            finding, strength = self._finding(by_shear[group]), shear[1].shear
            if strength.value > 0:
                ratio, available = float(shear[1].shear_ratio), float(strength.value * force)
                head = [None, None, finding.where, finding.combination, f"shear ({force_unit})"]
                rows.append([*head, ratio * available, available, ratio, strength.clause])
        headings = [
            "Group",
            "Section",
            "Member",
            "Combination",
            "Action",
            "Demand",
            "Strength",
            "Ratio",
            "Clause",
        ]
        caption = "Strengths are available strengths: they include φ, Ω or the factor of safety."
        return Table("Governing members", headings, rows, caption)

    def _why_not_lighter(self) -> Table:
        problem, rows = self.problem, []
        small = len(self.design) * len(self.constraints) <= _LIGHTER_TRIALS
        for group, option in _nearest_lighter(problem, self.design, self.approximation):
            if self.feasible and small:
                trial = self.design.copy()
                trial[group] = option
                constraints = problem.evaluate(trial[None]).constraints[0]
                found = problem.ledger.finding(int(constraints.argmax()), constraints)
                name = self.model.groups[group].name
                outcome = found.check if found.ratio > 1 else "nothing: it passes"
                head = [name, self.labels[group], problem.options[name][option], outcome]
                rows.append([*head, found.ratio, found.where, found.combination])
        headings = ["Group", "Chosen", "Lighter", "Fails in", "Worst ratio", "Where", "Combination"]
        caption = (
            "Each row is a full check with one group changed to its most promising lighter option."
        )
        return Table("Why not lighter", headings, rows, caption)

    def _bill_of_steel(self) -> Table:
        problem, totals = self.problem, {}
        pieces = np.bincount(problem.member_groups)
        lengths = problem.group_lengths * self.units.per_inch
        for label, *amounts in zip(
            self.labels, pieces, lengths, problem.costs[self.chosen], strict=True
        ):
            totals[label] = totals.get(label, 0) + np.array(amounts)
        totals["Total"] = sum(totals.values())
        rows = [[label, int(sums[0]), *sums[1:].tolist()] for label, sums in totals.items()]
        headings = [
            "Section",
            "Members",
            f"Length ({self.units.length})",
            f"Weight ({problem.unit})",
        ]
        return Table("Bill of steel", headings, rows)

    def _schedule(self, ratios: Floats) -> Table:
        model, problem = self.model, self.problem
        per_length = problem.costs[self.chosen] / problem.group_lengths
        rows = [
            [
                *(member.name, model.groups[member.group].name, self.labels[member.group]),
                *(model.node_names[member.start], model.node_names[member.end]),
                *(length * self.units.per_inch, float(length * per_length[member.group])),
                ratio if ratios.any() else None,
            ]
            for member, length, ratio in zip(
                model.members, problem.member_lengths.tolist(), ratios.tolist(), strict=True
            )
        ]
        sizes = [f"Length ({self.units.length})", f"Weight ({problem.unit})"]
        return Table(
            "Schedule", ["Member", "Group", "Section", "From", "To", *sizes, "Ratio"], rows
        )

    def points(self, coordinates: Any) -> list:
        return (
            np.asarray(coordinates)[..., : self.model.dimensions] * self.units.per_inch
        ).tolist()

    def outline(self) -> list:
        ends = [(member.start, member.end) for member in self.model.members]
        return self.points(np.array(self.model.coordinates)[ends])

    def _drawing(self, ratios: Floats) -> Drawing:
        supports = self.points([self.model.coordinates[node] for node in self.model.supports])
        if not ratios.any():
            return Drawing("Structure", self.outline(), None, (), supports, "No member is checked.")
        caption = "Each member's worst ratio."
        return Drawing("Utilization", self.outline(), ratios.tolist(), (), supports, caption)

    def deflected(self, combination: str, lines: Floats, movements: Floats) -> Drawing:
        largest = float(np.linalg.norm(movements, axis=-1).max())
        scale = 0.06 * np.ptp(self.model.coordinates, axis=0).max() / (largest or 1.0)
        return Drawing(
            f"Deflected shape under {combination}",
            self.points(lines + scale * movements),
            backdrop=self.outline(),
            caption=f"Magnified {scale:,.0f} times. The largest movement is "
            f"{largest * self.units.per_inch:.4g} {self.units.length}.",
        )

    def _slender(self) -> list[str]:
        demands, notes = self.demands, []
        sections = self.problem.sections[demands["section"]]
        slenderness = np.maximum(demands["Lcx"] / sections["rx"], demands["Lcy"] / sections["ry"])
        for force, advised in _ADVISED_SLENDERNESS.items():
            loaded = demands[force] > 1e-3 * sections["A"] * sections["Fy"]
            columns = demands["constraint"][loaded & (slenderness > advised)].tolist()
            if names := list(dict.fromkeys(self.problem.ledger.checks[c].where for c in columns)):
                more = len(names) - _NAMES_SHOWN
                listed = ", ".join(names[:_NAMES_SHOWN]) + f" and {more} more" * (more > 0)
                notes.append(f"Beyond the advised slenderness of {advised} in {force}: {listed}.")
        return notes

    def _utilization(self) -> list[str]:
        limit = self.model.rules.max_utilization
        return [f"Strength, shear and stress ratios are shares of {limit:g}."] * (limit != 1)

    def _unchecked_by_code(self) -> list[str]:
        code = self.model.rules.code
        if code is None:
            return [
                "member strength and buckling, as the model names no design code",
                "connections",
            ]
        gross = [group.name for group in self.model.groups if group.sections and not group.net_area]
        where = "any group" if len(gross) == len(self.model.groups) else ", ".join(gross)
        rupture = [f"tension rupture, as no net_area is given for {where}"] * bool(gross)
        return [*(code.not_checked or ("connections", "torsion", "seismic rules")), *rupture]


def _nearest_lighter(
    problem: StructureProblem, design: Integers, near: Approximation
) -> Iterable[tuple[int, int]]:
    """For each group that has one, the lighter option that looks closest to passing."""
    worst = np.maximum(near.local, (near.base[:, None] + near.effects).max(axis=0, initial=-1))
    for group, first in enumerate(problem.first_option.tolist()):
        costs = problem.costs[first : first + problem.option_counts[group]]
        if len(lighter := np.flatnonzero(costs < costs[design[group]])):
            yield group, int(lighter[worst[first + lighter].argmin()])
