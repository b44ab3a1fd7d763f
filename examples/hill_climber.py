"""A new optimizer: climb from a random design, and start again when stuck.

frametune compare truss-25 --algorithms hs,examples/hill_climber.py:HillClimber:reach=2
"""

import numpy as np
from attrs import field, frozen, validators

from frametune import Optimizer, Proposal


@frozen
class HillClimber(Optimizer):
    """Steps to a better neighbour, and restarts after `patience` misses."""

    reach: int = field(default=3, validator=validators.ge(1))
    patience: int = field(default=200, validator=validators.ge(1))

    def search(self, search):
        rng, last = search.rng, search.option_counts - 1
        while True:  # the runner ends the search at the budget
            design = search.random_designs(1)[0]
            value, misses = (yield design).penalized, 0
            while misses < self.patience:
                step = rng.integers(-self.reach, self.reach + 1, len(design))
                step *= rng.random(len(design)) < 2 / len(design)
                trial = np.clip(design + step, 0, last)
                # The cutoff lets the runner skip a design that is too heavy to be better.
                score = yield Proposal(trial, cutoff=value)
                misses += 1
                if score.penalized < value:
                    design, value, misses = trial, score.penalized, 0
