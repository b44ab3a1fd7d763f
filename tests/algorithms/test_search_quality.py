"""The behaviour that sets `adaptive-hs`, `sa` and `random` apart."""

from collections import Counter

import numpy as np
import pytest
from search_problems import Recorded, brute_force

from frametune import Score, Search, optimize
from frametune.algorithms.annealing import Annealing
from frametune.algorithms.random_search import RandomSearch


class Lenient(Recorded):
    """The least penalized design is infeasible."""

    def penalize(self, objective, violation, constraints):
        return objective * (1 + 0.6 * violation)


@pytest.mark.parametrize("name", ["adaptive-hs", "sa"])
@pytest.mark.parametrize("kind", [Recorded, Lenient])
@pytest.mark.parametrize("seed", range(3))
def test_it_reaches_the_optimum_even_where_the_penalty_is_too_mild(name, kind, seed):
    problem = kind((16,) * 4, seed=seed)
    result = optimize(problem, name, seed=seed, evaluations=2000)
    assert result.feasible
    assert result.objective <= {"adaptive-hs": 1, "sa": 1.02}[name] * brute_force(problem)


@pytest.mark.parametrize("costs", [True, False])
def test_adaptive_harmony_search_proposes_no_design_twice(costs):
    result = optimize(Recorded((9,) * 5, costs=costs), "adaptive-hs", seed=1, evaluations=1500)
    assert result.analyses == result.evaluations


def test_annealing_allows_ever_smaller_rises_as_it_cools_geometrically():
    search = Search(option_counts=np.array([2]), evaluations=8000, rng=np.random.default_rng(1))
    steps = Annealing(first_temperature=1, last_temperature=0.01).search(search)
    proposal, rises = next(steps), []
    for _ in range(search.evaluations - 1):
        if isinstance(proposal, np.ndarray):  # the descent: a move changes the objective by 5
            value = 5.0 * proposal[0]
        else:  # refuse every move, so that the cutoff is the rise allowed above 0
            rises.append(proposal.cutoff)
            value = np.inf
        proposal = steps.send(Score(value, 0.0, value))
    temperatures = 5 * np.geomspace(1, 0.01, len(rises))
    for part in np.array_split(rises / temperatures, 4):
        assert (part > 1).mean() == pytest.approx(np.exp(-1), abs=0.04)


def test_random_search_draws_every_design_equally_often():
    search = Search(option_counts=np.array([2, 3]), evaluations=6000, rng=np.random.default_rng(1))
    steps = RandomSearch().search(search)
    drawn = Counter(tuple(design) for _ in range(60) for design in next(steps).tolist())
    assert list(drawn.values()) == pytest.approx([1000] * 6, rel=0.1)
