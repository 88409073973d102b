"""The sweep of studies/ipm-sweep.toml in Numba: `sweep_numba.py SIDE STEPS`.

It prints the same table as the C peers. Compiled code is cached, so a second run does not compile.
"""

# Numba is not installed where the types are checked.
# mypy: allow-untyped-decorators

import sys

import numpy as np
from numba import njit, prange
from numpy.typing import NDArray

A, B, C1, C2, C3, D, E, ZETA = 2.0, 0.7, 0.2, 0.3, 0.2, 0.7, 0.4, 1.0
H = 0.1


@njit(cache=True)
def rates(n: float, f: float, p: float) -> tuple[float, float, float]:
    eaten = n * p / (1 + n)
    return f * (A - n) - (B + C1) * n - eaten, B * D * n - C2 * f, E * eaten - C3 * p


@njit(cache=True)
def run(threshold: float, rho: float, steps: int) -> tuple[float, float]:
    n, f, p = 1.3, 2.0, 1.8
    starts = first = last = treatments = applications = 0
    treated_before = False
    for step in range(1, steps + 1):
        n1, f1, p1 = rates(n, f, p)
        n2, f2, p2 = rates(n + H / 2 * n1, f + H / 2 * f1, p + H / 2 * p1)
        n3, f3, p3 = rates(n + H / 2 * n2, f + H / 2 * f2, p + H / 2 * p2)
        n4, f4, p4 = rates(n + H * n3, f + H * f3, p + H * p3)
        n += H / 6 * (n1 + 2 * n2 + 2 * n3 + n4)
        f += H / 6 * (f1 + 2 * f2 + 2 * f3 + f4)
        p += H / 6 * (p1 + 2 * p2 + 2 * p3 + p4)
        treated = f >= threshold
        if treated:
            kill = 1 - threshold / f
            n, f, p = (1 - kill) * n, threshold, (1 - ZETA * kill) * p + rho
            if not treated_before and step > steps // 3:
                first = first or step
                starts, last, applications = starts + 1, step, treatments
            if starts:
                treatments += 1
        treated_before = treated
    if starts < 2:
        return np.nan, np.nan
    return (last - first) * H / (starts - 1), applications / (starts - 1)


@njit(cache=True, parallel=True)
def sweep(side: int, steps: int) -> NDArray[np.float64]:
    thresholds, releases = np.linspace(0.1, 1.6, side), np.linspace(0.1, 5, side)
    results = np.empty((side * side, 2))
    for i in prange(side * side):
        results[i] = run(thresholds[i // side], releases[i % side], steps)
    return results


if __name__ == "__main__":
    table = sweep(int(sys.argv[1]), int(sys.argv[2]))
    np.savetxt(
        sys.stdout, table, "%.9g", ",", header="interval,applications", comments=""
    )
