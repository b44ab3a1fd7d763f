"""Simulated annealing: neighbour moves, Metropolis acceptance and geometric cooling."""

import math
from collections.abc import Iterator

import numpy as np
from attrs import field, frozen
from attrs.validators import gt

from frametune.framework.optimizer import Optimizer, Proposal, Score, Search, Steps
from frametune.framework.problem import Integers

_DRAWS_AT_ONCE = 256
_DESCENT_SHARE = 0.05
_MOVES_MEASURED = 100
_STIFFENING = 1.01
_MAX_STIFFNESS = 1e6


@frozen(kw_only=True)
class Annealing(Optimizer):
    """Simulated annealing, cooled geometrically over the budget.

    A short descent measures how much a typical move changes the objective, and the temperatures
    are multiples of that. The penalty stiffens for as long as the current design is infeasible.
    """

    first_temperature: float = field(default=3.0, validator=gt(0))
    last_temperature: float = field(default=0.005, validator=gt(0))

    def __attrs_post_init__(self) -> None:
        if self.last_temperature > self.first_temperature:
            raise ValueError("'last_temperature' must not be above 'first_temperature'")

    def search(self, search: Search) -> Steps:
        design = search.random_designs(1)[0]
        score = yield design
        moves, top = _moves(search), search.option_counts - 1

        def neighbour() -> Integers:
            # A move that the ends of the lists cancel is drawn again, if there is any other design.
            while True:
                moved = np.minimum(np.maximum(design + next(moves), 0), top)
                if moved.tobytes() != design.tobytes() or not top.any():
                    return moved

        descent = math.ceil(_DESCENT_SHARE * search.evaluations)
        changes = []
        for _ in range(descent):
            trial = neighbour()
            answer = yield trial
            if 0 < (change := abs(answer.objective - score.objective)) < math.inf:
                changes.append(change)
            if answer.penalized <= score.penalized:
                design, score = trial, answer

        typical = float(np.median(changes[-_MOVES_MEASURED:])) if changes else 0.0
        steps = search.evaluations - descent - 1
        stiffness = 1.0
        for step in range(steps):
            cooled = (self.last_temperature / self.first_temperature) ** (step / steps)
            temperature = typical * self.first_temperature * cooled
            stiffness *= 1 / _STIFFENING if score.feasible else _STIFFENING
            stiffness = min(max(stiffness, 1.0), _MAX_STIFFNESS)
            # Metropolis's rule, drawn beforehand: a design too costly to pass needs no analysis.
            cutoff = _energy(score, stiffness) + temperature * search.rng.standard_exponential()
            trial = neighbour()
            answer = yield Proposal(trial, cutoff)
            if _energy(answer, stiffness) < cutoff or cutoff == math.inf:
                design, score = trial, answer
        return None


def _energy(score: Score, stiffness: float) -> float:
    if score.penalized == math.inf:
        return math.inf
    return score.objective + stiffness * (score.penalized - score.objective)


def _moves(search: Search) -> Iterator[Integers]:
    """Steps in one variable or a few, mostly short but up to a whole list long."""
    rng, counts = search.rng, search.option_counts
    shape = (_DRAWS_AT_ONCE, len(counts))
    while True:
        moved = rng.random(shape) < 0.7 / len(counts)
        moved[np.arange(_DRAWS_AT_ONCE), rng.integers(len(counts), size=_DRAWS_AT_ONCE)] = True
        lengths = (counts ** (rng.random(shape) ** 1.5)).astype(np.int64)
        yield from moved * lengths * rng.choice([-1, 1], shape)
