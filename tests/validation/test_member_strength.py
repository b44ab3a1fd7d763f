"""Published and independently computed member strengths. Each case names its source."""

import pytest
from member_checks import CODES, ORACLE, cases, demand, section

from frametune.problems.steel_frame.codes import asd_1989, lrfd_1993, stability
from frametune.problems.steel_frame.codes.common import quarter_point_Cb
from frametune.problems.structure.code import DEMAND, NOT_COVERED

# The force that calls for a strength, the Verdict's field for it, and what makes it a stress.
STRENGTHS = {
    "compression": ("compression", "axial", None),
    "tension": ("tension", "axial", None),
    "flexure_major": ("Mx", "major", None),
    "flexure_minor": ("My", "minor", None),
    "shear": ("Vy", "shear", None),
    "shear_minor": ("Vx", "shear", None),
    "Fa": ("compression", "axial", lambda s: s.A),
    "Ft": ("tension", "axial", lambda s: s.A),
    "Fbx": ("Mx", "major", lambda s: s.Sx),
    "Fby": ("My", "minor", lambda s: s.Sy),
}


def section_of(case):
    material = {key: case["inputs"][key] for key in ("Fy", "Fu", "Ae") if key in case["inputs"]}
    return section(case["shape"], ORACLE["about"]["catalogs"][case["catalog"]], **material)


def verdict_of(case, **forces):
    given, member = case["inputs"], section_of(case)
    P = given.get("P", given.get("fa", 0.0) * member.A)
    values = {key: value for key, value in given.items() if key in DEMAND.names}
    values |= {"compression": max(P, 0.0), "tension": max(-P, 0.0)} | forces
    code = CODES[case["code"]]
    assert code.refusal(member) == ""
    return code.check(member, demand(**values))


def expected(case):
    return pytest.approx(case["expected"], rel=case["rel_tol"])


def cb(case):
    given = case["inputs"]
    if case["code"] == "asd1989":
        return asd_1989.end_moment_Cb(demand(M_start=-given["M1_M2"], M_end=1.0, M_peak=1.0))
    quarters = {"M_quarter": given["MA"], "M_middle": given["MB"], "M_three_quarter": given["MC"]}
    return quarter_point_Cb(demand(M_peak=given["Mmax"], **quarters))


def elastic_length(member):
    return lrfd_1993.elastic_length(member, *lrfd_1993.buckling_factors(member))


def tau_b(case):
    given = case["inputs"]
    return stability.tau_b(CODES[case["code"]].load_level * given["P"], given["Pns"])


def column_stress(given):
    return asd_1989.column_stress(29000.0, given["Fy"], given["KL_r"]).value


FACTORS = {
    "Cb": cb,
    "tau_b": tau_b,
    "K_sway": lambda case: stability.sway_k(**case["inputs"]),
    "K_braced": lambda case: stability.braced_k(**case["inputs"]),
    "X1": lambda case: lrfd_1993.buckling_factors(section_of(case))[0],
    "X2e6": lambda case: lrfd_1993.buckling_factors(section_of(case))[1] * 1e6,
    "Lp": lambda case: lrfd_1993.plastic_length(section_of(case)),
    "Lr": lambda case: elastic_length(section_of(case)),
    "Lc": lambda case: asd_1989.compact_length(section_of(case)),
    "Fa_curve": lambda case: column_stress(case["inputs"]),
    "Fe_prime": lambda case: asd_1989.euler_stress(29000.0, case["inputs"]["KL_r"]),
}


@pytest.mark.parametrize("case", cases(*STRENGTHS))
def test_strength(case):
    force, field, size = STRENGTHS[case["quantity"]]
    value = getattr(verdict_of(case, **{force: 1.0}), field).value
    assert value / (size(section_of(case)) if size else 1.0) == expected(case)


@pytest.mark.parametrize("case", cases("Fv"))
def test_allowable_shear_stress(case):
    member = section_of(case)
    depth = member.d if case["governs"].startswith("F4-1") else member.d - 2 * member.tf
    assert verdict_of(case, Vy=1.0).shear.value / (depth * member.tw) == expected(case)


@pytest.mark.parametrize("case", cases("interaction"))
def test_interaction(case):
    verdict = verdict_of(case)
    if case["expected"] is None:
        assert NOT_COVERED <= verdict.ratio < 3 * NOT_COVERED
    else:
        assert (verdict.ratio, verdict.clause) == (expected(case), case["governs"])


@pytest.mark.parametrize("case", cases(*FACTORS))
def test_factor(case):
    assert FACTORS[case["quantity"]](case) == expected(case)


@pytest.mark.parametrize("case", cases("K_sway_exact"))
def test_dumonteil_is_within_two_percent_of_the_alignment_chart(case):
    assert stability.sway_k(**case["inputs"]) == pytest.approx(case["expected"], rel=0.02)


def test_no_kind_of_case_is_left_out():
    here = {*STRENGTHS, *FACTORS, "Fv", "interaction", "K_sway_exact"}
    through_the_analysis = {"B1", "B2", "notional_load"}
    assert {case["quantity"] for case in ORACLE["cases"]} == here | through_the_analysis
