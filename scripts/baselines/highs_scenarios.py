"""0-1 items with joint scenarios: HiGHS on the usual mixed-integer model, which is exact for those rows.

Reads one instance as JSON. Reports the value of the best load, computed again from the rows.
"""
import json
import sys

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from timing import report

GAP = 1e-6  # the accuracy to which skp proves an optimum
ROUNDING = 1e-9  # keeps a product such as 0.29 * 100 from falling below its whole number


def best_load(count, **model):
    result = milp(**model, options={"mip_rel_gap": GAP})
    if not result.success:
        sys.exit(f"HiGHS proved no optimum: {result.message}")
    return np.round(result.x[:count])


def recourse(values, weights, capacity, cost):
    """The columns are the items, and then the excess in each row."""
    m, n = weights.shape
    excess = LinearConstraint(sparse.hstack([weights, -sparse.eye(m)]), ub=capacity)
    load = best_load(n, c=np.r_[-values, np.full(m, cost / m)], constraints=excess,
                     bounds=Bounds(0, np.r_[np.ones(n), np.full(m, np.inf)]), integrality=np.r_[np.ones(n), np.zeros(m)])
    return values @ load - cost * np.maximum(weights @ load - capacity, 0).mean()


def largest_excess(row, weights, capacity, allowed):
    """Bounds the excess of a feasible load in one row, for positive weights.

    A fractional knapsack bounds the row's total among the loads that fit another row. A feasible load fits
    one of any allowed + 1 rows, so the largest of the allowed + 1 smallest of these bounds holds.
    """
    order = np.argsort(weights / row, axis=1)
    ordered = np.take_along_axis(weights, order, axis=1)
    room = capacity - (np.cumsum(ordered, axis=1) - ordered)
    totals = (np.clip(room / ordered, 0, 1) * row[order]).sum(axis=1)
    return max(np.sort(totals)[allowed] - capacity, 0)


def chance(values, weights, capacity, limit):
    """The columns are the items, and then a binary for each row that lets it overflow."""
    m, n = weights.shape
    allowed = int(limit * m + ROUNDING)
    big_m = np.array([largest_excess(row, weights, capacity, allowed) for row in weights])
    fits = LinearConstraint(sparse.hstack([weights, -sparse.diags(big_m)]), ub=capacity)
    few_overflow = LinearConstraint(np.r_[np.zeros(n), np.ones(m)], ub=allowed)
    load = best_load(n, c=np.r_[-values, np.zeros(m)], constraints=[fits, few_overflow],
                     bounds=Bounds(0, 1), integrality=np.ones(n + m))
    if np.count_nonzero(weights @ load > capacity) > allowed:
        sys.exit("the load of HiGHS overflows in too many rows")
    return values @ load


def solve(values, scenarios, capacity, cost, limit):
    if limit > 0:
        return chance(np.array(values), np.array(scenarios), capacity, limit)
    return recourse(np.array(values), np.array(scenarios), capacity, cost)


instance = json.load(sys.stdin)
report(lambda: solve(**instance))
