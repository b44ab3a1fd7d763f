"""Every stored design of the fourteen benchmarks, against an independent evaluator.

That evaluator is OpenSeesPy 3.7.1, with 24 elements a member in second order, and member checks
written apart from frametune's.
"""

import json
from functools import cache
from pathlib import Path

import pytest

import frametune

EXPECTED = json.loads((Path(__file__).parents[1] / "data" / "expected.json").read_text())
load = cache(frametune.load)


@pytest.mark.parametrize(
    ("model", "design"), [(model, design) for model in EXPECTED for design in EXPECTED[model]]
)
def test_weight_and_ratios(model, design):
    problem, expected = load(model), EXPECTED[model][design]
    assert problem.designs.keys() == EXPECTED[model].keys()
    found = problem.assess(problem.designs[design]).to_dict()
    assert found["weight"] == pytest.approx(expected["weight"], rel=5e-4)
    assert found["ratios"] == pytest.approx(expected["ratios"], abs=0.005)
    if abs(max(expected["ratios"].values()) - 1) > 0.001:
        assert found["feasible"] == expected["feasible"]

    searched = problem.evaluate(problem.encode(problem.designs[design])[None])
    assert searched.objective[0] == pytest.approx(found["weight"], rel=1e-12)
    assert searched.feasible[0] == found["feasible"]
    assert 1 + searched.constraints.max() == pytest.approx(max(found["ratios"].values()), abs=1e-8)
