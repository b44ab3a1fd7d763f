"""An integer pymoo problem under one of frametune's optimizers."""

from pymoo.core.problem import Problem

import frametune


class Cargo(Problem):
    """How many crates of each kind earn the most, within 50 tonnes?"""

    def __init__(self):
        super().__init__(n_var=4, n_ieq_constr=1, xl=0, xu=6, vtype=int)

    def _evaluate(self, crates, out):
        out["F"] = -crates @ [11, 17, 26, 35]
        out["G"] = crates @ [3, 4, 7, 9] - 50


result = frametune.optimize(frametune.from_pymoo(Cargo()), "adaptive-hs", seed=1, evaluations=500)
print(result.objective, result.design)
