"""What holds for each optimizer that needs no approximation."""

import numpy as np
import pytest
from search_problems import Recorded, brute_force

import frametune
from frametune import Evaluation, InputError, optimize

SEARCHES = ["hs", "adaptive-hs", "ga", "sa", "de", "pso"]
ALL = [*SEARCHES, "random", "exact"]
LARGE = (30,) * 8

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize("budget", [1, 10, 1001])
def test_the_budget_is_spent_and_not_overshot(name, budget):
    problem = Recorded(LARGE)
    result = optimize(problem, name, seed=1, evaluations=budget)
    assert result.evaluations == budget
    assert result.analyses == len(problem.analysed) <= budget


@pytest.mark.parametrize("name", ALL)
def test_a_space_of_27_designs_ends_early_at_its_optimum(name):
    problem = Recorded((3, 3, 3), limit=0.6)
    result = optimize(problem, name, seed=1, evaluations=100_000)
    assert result.evaluations < 10_000
    assert result.objective == brute_force(problem)


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize("counts", [(1,), (1, 1), (2,), (1, 40, 1, 40)])
def test_variables_may_have_one_option(name, counts):
    assert optimize(Recorded(counts, limit=9), name, seed=2, evaluations=200).feasible


@pytest.mark.parametrize("name", [*SEARCHES, "random"])
def test_a_seed_fixes_the_run(name):
    problems = [Recorded(LARGE) for _ in range(3)]
    for problem, seed in zip(problems, (5, 5, 6), strict=True):
        optimize(problem, name, seed=seed, evaluations=300)
    assert problems[0].analysed == problems[1].analysed != problems[2].analysed


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize("offset", [0, -400])
def test_it_beats_random_search(name, offset):
    found, floor = (
        optimize(Recorded(LARGE, offset=offset, costs=False), each, seed=1, evaluations=1500)
        for each in (name, "random")
    )
    assert found.feasible
    assert found.objective < floor.objective


class Holes(Recorded):
    def evaluate(self, designs):
        evaluation = super().evaluate(designs)
        objective = np.where(designs[:, 0] % 3 == 1, evaluation.objective, np.nan)
        return Evaluation(objective, evaluation.constraints)


@pytest.mark.parametrize("name", ALL)
def test_designs_that_give_nan_are_passed_over(name):
    result = optimize(Holes(limit=1.5), name, seed=1, evaluations=400)
    assert result.feasible
    assert result.design["x0"] % 3 == 1


@pytest.mark.parametrize("name", ["hs", "sa"])
def test_skipping_analyses_changes_no_result(name):
    skipping, full = (
        optimize(Recorded(LARGE, costs=costs), name, seed=3, evaluations=2000)
        for costs in (True, False)
    )
    assert (skipping.history, skipping.design) == (full.history, full.design)
    assert skipping.analyses < full.analyses


@pytest.mark.parametrize(
    "name",
    [
        "hs:pitch_rate=1.5",
        "hs:memory=0",
        "ga:population=1",
        "de:population=3",
        "pso:max_velocity=0",
        "sa:last_temperature=50",
        "adaptive-hs:last_memory=1",
        "adaptive-hs:last_memory=500",
        "exact:batch=2",
    ],
)
def test_a_bad_setting_is_refused_by_name(name):
    with pytest.raises(InputError, match=name.split(":")[1].split("=")[0]):
        frametune.optimizer(name)
