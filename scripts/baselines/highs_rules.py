"""0-1 items of constant weight under rules: HiGHS on the usual integer program.

Reads one instance as JSON, and reports the proven optimum. Each rule says that a load has
from `least` to one of some items. A conflict is such a rule on two items.
"""
import json
import sys

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from timing import report


def solve(values: list[float], weights: list[float], capacity: float,
          rules: list[list[int]], least: float) -> float:
    rows = [row for row, items in enumerate(rules) for _ in items]
    columns = [item for items in rules for item in items]
    members = sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), (len(rules), len(values)))
    constraints = [LinearConstraint(weights, ub=capacity), LinearConstraint(members, least, 1)]
    result = milp(-np.array(values), constraints=constraints, bounds=Bounds(0, 1),
                  integrality=np.ones(len(values)), options={"mip_rel_gap": 0})
    # The values are whole numbers, so a bound that is less than one away is a proof.
    if not result.success or result.fun - result.mip_dual_bound >= 1:
        sys.exit(f"HiGHS proved no optimum: {result.message}")
    return float(np.round(result.x) @ values)


instance = json.load(sys.stdin)
report(lambda: solve(**instance))
