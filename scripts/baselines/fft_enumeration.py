"""Table 2.1 at capacity 20: FFT convolution on a grid, and enumeration of the box k <= k1.

Reports the optimum.
"""
import numpy as np
from scipy import fft, special

from timing import report

VALUES = (0.305025, 0.334888, 0.68152)
SIGMAS = (0.313816, 0.466047, 0.562881)
CAPACITY = 20
NODES = 8192  # the smallest power of two that is accurate to 1e-6


def solve():
    step = CAPACITY / (NODES - 0.5)  # the last cell ends at the capacity
    edges = np.maximum(np.arange(NODES + 1) - 0.5, 0) * step

    def transform(masses):
        return fft.rfft(masses, 2 * NODES)

    def convolve(a, b):
        return fft.irfft(a * b)[..., :NODES]

    # The laws of 0, 1, 2, ... copies of each type, up to its best count alone.
    laws = []
    for sigma in SIGMAS:
        one = transform(np.diff(special.erf(edges / (sigma * np.sqrt(2)))))
        powers = [np.eye(1, NODES)[0]]
        while True:
            following = convolve(transform(powers[-1]), one)
            if len(powers) * following.sum() <= (len(powers) - 1) * powers[-1].sum():
                break
            powers.append(following)
        laws.append(np.array(powers))

    # One matrix product scores all counts of the third type against a batch of the second.
    room = laws[2].cumsum(axis=1)[:, ::-1].T.copy()
    second = transform(laws[1])
    worth = np.add.outer(VALUES[1] * np.arange(len(laws[1])), VALUES[2] * np.arange(len(laws[2])))
    return max(((worth + k * VALUES[0]) * (convolve(first, second) @ room)).max() for k, first in enumerate(transform(laws[0])))


report(solve)
