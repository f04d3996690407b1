"""Simulates the greedy policy on Table 3.1's items, all runs of a batch at once.

Usage: greedy_numpy.py CAPACITY RUNS. Reports the mean return.
"""
import sys

import numpy as np

from timing import report

UNIT_VALUES = np.array([2.0, 3.0, 4.0])
P = np.array([0.8, 0.6, 0.4])
BATCH = 1 << 14  # fits in the cache


def simulate(capacity, runs):
    rng = np.random.default_rng(1)
    weights = np.arange(capacity + 1)
    miss = (1 - P[:, None]) ** weights
    critical = UNIT_VALUES[:, None] * (weights * P[:, None] * miss / (1 - P[:, None])).cumsum(axis=1) / miss * (1 + 1e-12)
    critical[:, 0] = -1
    scale = -1 / np.log1p(-P)
    total = 0.0
    for done in range(0, runs, BATCH):
        remaining = np.full(min(BATCH, runs - done), capacity)
        held = np.zeros(len(remaining))
        while len(held):
            item = np.where(held <= critical[2][remaining], 2, -1)
            late = np.flatnonzero(item < 0)  # only a run's last steps need the other types
            for i in (0, 1):
                item[late[held[late] <= critical[i][remaining[late]]]] = i
            total += held[late[item[late] < 0]].sum()
            weight = (rng.standard_exponential(len(held)) * scale[item]).astype(int) + 1
            remaining -= weight
            held += UNIT_VALUES[item] * weight
            going = (item >= 0) & (remaining >= 0)
            if not going.all():
                remaining, held = remaining[going], held[going]
    return total / runs


report(lambda: simulate(*map(int, sys.argv[1:])))
