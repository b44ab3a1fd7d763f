"""A new problem with no finite elements: the lightest welded girder from stock plates.

    frametune compare examples/plate_girder.py:PlateGirder

The span is simple and laterally braced. The checks are elastic and for illustration only.
"""

import numpy as np

from frametune import Evaluation, Problem

E, FY, DENSITY = 200e3, 345.0, 7.85e-6  # N/mm², N/mm², kg/mm³


class PlateGirder(Problem):
    name, objective_name, unit, evaluations = "plate-girder", "weight", "kg", 2000

    def __init__(self, span=18_000.0, load=60.0):  # mm, and N/mm in service
        self.span, self.load = span, load
        self.options = {
            "web depth": range(600, 2001, 50),
            "web thickness": [6, 8, 10, 12, 15, 20],
            "flange width": range(200, 601, 25),
            "flange thickness": [10, 12, 15, 20, 25, 30, 35, 40, 50],
        }

    def evaluate(self, designs):
        h, tw, bf, tf = map(np.take, self.options.values(), designs.T)
        depth = h + 2.0 * tf
        inertia = (bf * depth**3 - (bf - tw) * h**3.0) / 12
        moment, shear = self.load * self.span**2 / 8, self.load * self.span / 2
        web_strength = np.minimum(0.6 * FY, 0.904 * 5.34 * E * (tw / h) ** 2)  # yield or buckling
        ratios = [
            moment * depth / 2 / inertia / (0.6 * FY),
            shear / (h * tw) / (0.6 * web_strength),
            bf / (2 * tf) / (0.38 * np.sqrt(E / FY)),
            5 * self.load * self.span**4 / (384 * E * inertia) / (self.span / 360),
        ]
        weight = DENSITY * self.span * (h * tw + 2 * bf * tf)
        return Evaluation(weight, np.column_stack(ratios) - 1)
