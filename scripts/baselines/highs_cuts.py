"""0-1 recourse with normal weights: HiGHS with cutting planes, to a gap of 1e-4.

Reads a JSON list of instances. Prints the sum of their optima and the seconds that they took.
The expected excess is convex in (mean, sd), and sd is submodular in the set taken, so both have linear cuts.
"""
import json
import sys
import time

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.special import ndtr

GAP = 1e-4


def solve(values, means, sds, capacity, cost):
    values, means, variances = np.array(values), np.array(means), np.array(sds) ** 2
    n = len(values)
    rows, limits = [], []  # over the columns x, sd, excess

    def add_tangent(z):
        rows.append(np.r_[ndtr(-z) * means, np.exp(-z * z / 2) / np.sqrt(2 * np.pi), -1])
        limits.append(ndtr(-z) * capacity)

    def add_cuts(x):
        order = np.argsort(-x, kind="stable")
        slopes = np.empty(n)
        slopes[order] = np.diff(np.sqrt(np.r_[0, variances[order].cumsum()]))
        rows.append(np.r_[slopes, -1, 0])
        limits.append(0)
        add_tangent((capacity - means @ x) / max(slopes @ x, 1e-9))

    def worth(x):
        sd = max(np.sqrt(variances @ x), 1e-9)
        z = (capacity - means @ x) / sd
        return values @ x - cost * sd * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * ndtr(-z))

    def optimise(whole):
        return milp(np.r_[-values, 0, cost], constraints=LinearConstraint(np.array(rows), ub=limits),
                    bounds=Bounds(0, np.r_[np.ones(n), np.inf, np.inf]), integrality=np.r_[np.full(n, whole), 0, 0],
                    options={"mip_rel_gap": GAP / 2})

    for z in np.linspace(-2, 3, 21):
        add_tangent(z)
    last = np.inf
    while True:  # cheap cuts from the linear relaxation first
        relaxed = optimise(0)
        add_cuts(relaxed.x[:n])
        if -relaxed.fun > last * (1 - GAP / 10):
            break
        last = -relaxed.fun
    best = 0
    while True:
        result = optimise(1)
        x = result.x[:n].round()
        best = max(best, worth(x))
        if -result.mip_dual_bound <= best * (1 + GAP):
            return best
        add_cuts(x + 1e-6 * relaxed.x[:n])


instances = json.load(sys.stdin)
start = time.perf_counter()
total = sum(solve(**instance) for instance in instances)
print(total, time.perf_counter() - start)
