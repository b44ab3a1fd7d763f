"""A pymoo algorithm of your own configuration as a frametune optimizer."""

from pymoo.algorithms.soo.nonconvex.es import ES

import frametune

strategy = frametune.from_pymoo(ES(n_offsprings=70, pop_size=10), name="es")
result = frametune.optimize("truss-10", strategy, seed=1, evaluations=1500)
print(f"{result.objective:.1f} {result.unit} after {result.evaluations} evaluations")
