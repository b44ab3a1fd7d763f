"""Harmony search as a pymoo algorithm, on one of pymoo's own problems."""

from pymoo.optimize import minimize
from pymoo.problems.single.knapsack import create_random_knapsack_problem

import frametune

harmony_search = frametune.to_pymoo(frametune.optimizer("hs", memory=20, pitch_rate=0.1))
result = minimize(create_random_knapsack_problem(12), harmony_search, ("n_eval", 1000), seed=1)
print(result.F, result.X)
