"""Single items in identical knapsacks with recourse: HiGHS on a sampled assignment model.

Reads one instance as JSON. Reports a plan for each of some sample sizes, as each knapsack's
counts, since a sampled model does not know their true values.
"""
import json
import sys
import time

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from timing import report

# More scenarios give a truer model, but HiGHS gets less far with it in a few seconds.
SAMPLE_SIZES = (4, 10, 30)
# In whole units HiGHS takes the excess for an integer, which makes SciPy 1.10's version slow.
EXCESS_UNIT = np.pi


def draw(samples: list[list[float]], scenarios: int) -> np.ndarray:
    """Returns weights by scenario and item, as a Latin hypercube."""
    rng = np.random.default_rng(1)
    levels = (np.arange(scenarios) + 0.5) / scenarios
    columns = [np.sort(s)[(levels * len(s)).astype(int)] for s in samples]
    return np.column_stack([rng.permutation(column) for column in columns])


def assign(values: list[float], weights: np.ndarray, knapsacks: int, capacity: float,
           cost: float, seconds: float) -> list[list[int]]:
    """The columns are the items by knapsack, and then each knapsack's excess by scenario."""
    scenarios, items = weights.shape
    choices, excesses = knapsacks * items, knapsacks * scenarios
    totals = sparse.kron(sparse.eye(knapsacks), weights)
    excess = sparse.hstack([totals, -EXCESS_UNIT * sparse.eye(excesses)])
    once = sparse.hstack([sparse.eye(items)] * knapsacks + [sparse.csr_matrix((items, excesses))])
    price = EXCESS_UNIT * cost / scenarios
    objective = np.r_[-np.tile(values, knapsacks), np.full(excesses, price)]
    result = milp(objective,
                  constraints=[LinearConstraint(excess, ub=capacity), LinearConstraint(once, ub=1)],
                  bounds=Bounds(0, np.r_[np.ones(choices), np.full(excesses, np.inf)]),
                  integrality=np.r_[np.ones(choices), np.zeros(excesses)],
                  options={"time_limit": max(seconds, 0), "mip_rel_gap": 0})
    if result.x is None:
        return []
    return np.round(result.x[:choices]).astype(int).reshape(knapsacks, items).tolist()


def solve(values: list[float], samples: list[list[float]], knapsacks: int, capacity: float,
          cost: float, seconds: float) -> list[list[list[int]]]:
    deadline = time.monotonic() + seconds
    plans = []
    for done, scenarios in enumerate(SAMPLE_SIZES):
        share = (deadline - time.monotonic()) / (len(SAMPLE_SIZES) - done)
        plans.append(assign(values, draw(samples, scenarios), knapsacks, capacity, cost, share))
    return plans


instance = json.load(sys.stdin)
report(lambda: solve(**instance))
