"""0-1 recourse with normal weights: HiGHS with cutting planes, to a gap of 1e-4.

Reads a JSON list of instances. Reports the sum of their optima.
The expected excess is convex in (mean, sd), so it has tangent cuts, and sd is a piecewise linear function of
the variance. Each round adds cuts and knots around the last solution.
"""
import json
import sys

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.special import ndtr

from timing import report

GAP = 1e-4


def density(z):
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)


def solve(values, means, sds, capacity, cost):
    values, means, variances = np.array(values), np.array(means), np.array(sds) ** 2
    n = len(values)
    scores = list(np.linspace(-2, 3, 21))
    knots = np.linspace(0, np.sqrt(variances.sum()), 13)  # standard deviations
    best = 0
    while True:
        # Columns: x; for each piece of the square root, whether it is used and the variance in it; the excess.
        z, low, high, m = np.array(scores), knots[:-1], knots[1:], len(knots) - 1
        sd = np.r_[low * high, np.ones(m)] / np.tile(low + high, 2)
        cuts = np.c_[np.outer(ndtr(-z), means), np.outer(density(z), sd), -np.ones(len(z))]
        constraints = [
            LinearConstraint(cuts, ub=ndtr(-z) * capacity),
            LinearConstraint(np.r_[np.zeros(n), np.ones(m), np.zeros(m + 1)], 1, 1),
            LinearConstraint(np.r_[variances, np.zeros(m), -np.ones(m), 0], 0, 0),
            LinearConstraint(np.c_[np.zeros((m, n)), np.diag(low**2), -np.eye(m), np.zeros(m)], ub=0),
            LinearConstraint(np.c_[np.zeros((m, n)), np.diag(-(high**2)), np.eye(m), np.zeros(m)], ub=0),
        ]
        result = milp(np.r_[-values, np.zeros(2 * m), cost], constraints=constraints, options={"mip_rel_gap": GAP / 2},
                      bounds=Bounds(0, np.r_[np.ones(n + m), np.full(m + 1, np.inf)]), integrality=np.r_[np.ones(n + m), np.zeros(m + 1)])
        x = result.x[:n].round()
        deviation = max(np.sqrt(variances @ x), 1e-9)
        score = (capacity - means @ x) / deviation
        best = max(best, values @ x - cost * deviation * (density(score) - score * ndtr(-score)))
        if -result.mip_dual_bound <= best * (1 + GAP):
            return best
        scores += [score - 0.05, score, score + 0.05]
        knots = np.unique(np.r_[knots, deviation * np.array([0.98, 1, 1.02])])


instances = json.load(sys.stdin)
report(lambda: sum(solve(**instance) for instance in instances))
