"""Table 2.2 at capacity 15: gamma laws on a grid, FFT convolution, and enumeration of the box k <= k1.

Reports the optimum.
"""
import numpy as np
from scipy import fft, special

from timing import report

VALUES = (2, 3, 4)
MEANS = (0.32, 0.4, 0.52)
CAPACITY = 15
COST = 20
PENALTY = 5
NODES = 2160  # about the fewest that are accurate to 1e-6, and a length that the FFT is fast at


def solve():
    step = CAPACITY / (NODES - 0.5)  # the last cell ends at the capacity
    edges = np.maximum(np.arange(NODES + 1) - 0.5, 0) * step

    # The return is V - COST (E S - CAPACITY) - PENALTY + E relief(S), and the relief is 0 beyond the capacity.
    relief = PENALTY - COST * (CAPACITY - step * np.arange(NODES))
    laws = []
    gains = []
    for value, mean in zip(VALUES, MEANS):
        # The laws of 0, 1, 2, ... copies of the type, up to its best count alone.
        gain = value - COST * mean
        powers = [np.eye(1, NODES)[0]]
        while True:
            following = np.diff(special.gammainc(len(powers), edges / mean))
            if gain + (following - powers[-1]) @ relief <= 0:
                break
            powers.append(following)
        laws.append(np.array(powers))
        gains.append(gain * np.arange(len(powers)))

    # By Parseval's identity, one matrix product scores all counts of the second and third types without an inverse transform.
    first, second, third = (fft.rfft(law, 2 * NODES) for law in laws)
    third_relief = fft.irfft(third * fft.rfft(relief[::-1], 2 * NODES))[:, NODES - 1 :: -1]
    dual = fft.rfft(third_relief, 2 * NODES) / NODES
    dual[:, [0, -1]] /= 2
    dual = dual.view(float).T
    worth = np.add.outer(gains[1], gains[2]) + COST * CAPACITY - PENALTY
    return max((gain + worth + (law * second).view(float) @ dual).max() for gain, law in zip(gains[0], first))


report(solve)
