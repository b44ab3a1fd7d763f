"""A plug-in package. Its pyproject.toml registers the three names below."""

import math

import numpy as np
from attrs import frozen

from frametune import Evaluation, InputError, Optimizer, Problem

E, ALLOWABLE, DENSITY = 200e3, 140.0, 7.85e-6  # N/mm², N/mm², kg/mm³
WIDTH, STEPS = 30.0, 5


class SteppedCantilever(Problem):
    """A flat bar of five steps, loaded at its tip, with limits on stress and deflection."""

    objective_name, unit, evaluations = "weight", "kg", 1000

    def __init__(self, length=2000.0, load=10_000.0):  # mm, N
        self.length, self.load = length, load
        self.depths = np.arange(50.0, 301.0, 10.0)
        self.options = {f"step {number + 1}": self.depths for number in range(STEPS)}
        self.option_costs = [DENSITY * WIDTH * length / STEPS * self.depths] * STEPS
        self.facts = {"size": f"{STEPS} steps", "source": "example"}

    def evaluate(self, designs):
        depths = self.depths[designs]
        arms = np.linspace(self.length, 0, STEPS + 1)  # from each step's ends to the tip
        stress = 6 * self.load * arms[:-1] / (WIDTH * depths**2)
        deflection = (4 * self.load * -np.diff(arms**3) / (E * WIDTH * depths**3)).sum(axis=1)
        ratios = np.column_stack([stress / ALLOWABLE, deflection / (self.length / 200)])
        return Evaluation(DENSITY * WIDTH * self.length / STEPS * depths.sum(axis=1), ratios - 1)


def read_cantilever(document, folder):
    """A model file with kind = "cantilever", and optionally a length and a load."""
    given = {key: value for key, value in document.items() if key != "kind"}
    for key, value in given.items():
        if key not in ("length", "load"):
            raise InputError(f"unknown key '{key}'; choose from length, load")
        if type(value) not in (int, float) or not 0 < value < math.inf:
            raise InputError(f"{key}: expected a positive number")
    return SteppedCantilever(**given)


@frozen
class Sweep(Optimizer):
    """Tries every option of one variable at a time, and restarts when none helps."""

    def search(self, search):
        while True:
            design, value, settled = search.random_designs(1)[0], math.inf, False
            while not settled:
                settled = True
                for variable in search.rng.permutation(len(design)):
                    trials = np.tile(design, (search.option_counts[variable], 1))
                    trials[:, variable] = np.arange(len(trials))
                    values = [score.penalized for score in (yield trials)]
                    if min(values) < value:
                        design, value, settled = trials[np.argmin(values)], min(values), False
