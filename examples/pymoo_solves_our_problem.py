"""A frametune problem under pymoo's own `minimize`. Real numbers are rounded to options."""

from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

import frametune

problem = frametune.to_pymoo(frametune.load("truss-10"))
result = minimize(problem, DE(pop_size=30, CR=0.7), ("n_eval", 1500), seed=1)
print(f"{result.F[0]:.1f} lb", problem.decode(result.X))
