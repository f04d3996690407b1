"""0-1 items with listed weights: HiGHS on a sampled model, within a time limit.

Reads one instance as JSON. Reports a list of candidate loads, since a sampled model does not know their true values.
"""
import json
import sys
import time

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from timing import report

# More scenarios give a truer model, but HiGHS gets less far with it in a few seconds.
RECOURSE_SCENARIOS = 500
CHANCE_SCENARIOS = 200
# In whole units HiGHS takes the excess for an integer, and SciPy 1.10's version then spends all its time on cuts at the root.
EXCESS_UNIT = np.pi
# For a normal total, the mean of the worst 2.5 α of the outcomes is about the quantile that α asks for.
# The sample flatters the chosen load, so smaller tails are tried too.
TAIL_MULTIPLES = (1.6, 2.0, 2.4)


def draw(items, scenarios):
    """Returns weights by scenario and item, as a Latin hypercube, which has less noise than independent draws."""
    rng = np.random.default_rng(1)
    levels = (np.arange(scenarios) + 0.5) / scenarios
    return np.column_stack([rng.permutation(np.array(item["weights"])[np.searchsorted(np.cumsum(item["probs"]), levels)]) for item in items])


def best_load(count, seconds, **model):
    result = milp(**model, options={"time_limit": max(seconds, 0), "mip_rel_gap": 0})
    if result.x is None:
        return [0] * count
    return [round(x) for x in result.x[:count]]


def recourse(items, capacity, cost, deadline):
    """The columns are the items, and then the excess in each scenario."""
    n, m = len(items), RECOURSE_SCENARIOS
    excess = LinearConstraint(sparse.hstack([draw(items, m), -EXCESS_UNIT * sparse.eye(m)]), ub=capacity)
    objective = np.r_[[-item["value"] for item in items], np.full(m, EXCESS_UNIT * cost / m)]
    return [best_load(n, deadline - time.monotonic(), c=objective, constraints=excess,
                      bounds=Bounds(0, np.r_[np.ones(n), np.full(m, np.inf)]), integrality=np.r_[np.ones(n), np.zeros(m)])]


def chance(items, capacity, limit, deadline):
    """Limits the mean of the worst scenarios (CVaR), which gives better loads in the time than a binary for each scenario.

    The columns are the items, a threshold, and then the excess over it in each scenario.
    """
    n, m = len(items), CHANCE_SCENARIOS
    excess = LinearConstraint(sparse.hstack([draw(items, m), -np.ones((m, 1)), -EXCESS_UNIT * sparse.eye(m)]), ub=0)
    objective = np.r_[[-item["value"] for item in items], np.zeros(m + 1)]
    loads = []
    for done, multiple in enumerate(TAIL_MULTIPLES):
        tail_mean = LinearConstraint(np.r_[np.zeros(n), 1, np.full(m, EXCESS_UNIT / (multiple * limit * m))], ub=capacity)
        seconds = (deadline - time.monotonic()) / (len(TAIL_MULTIPLES) - done)
        loads.append(best_load(n, seconds, c=objective, constraints=[excess, tail_mean],
                               bounds=Bounds(0, np.r_[np.ones(n), np.full(m + 1, np.inf)]), integrality=np.r_[np.ones(n), np.zeros(m + 1)]))
    return loads


def solve(items, capacity, cost, limit, seconds):
    deadline = time.monotonic() + seconds
    if limit > 0:
        return chance(items, capacity, limit, deadline)
    return recourse(items, capacity, cost, deadline)


instance = json.load(sys.stdin)
report(lambda: solve(**instance))
