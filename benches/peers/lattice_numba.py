"""The lattice of studies/host-lattice.toml in Numba: `lattice_numba.py SIDE STEPS`."""

# Numba is not installed where the types are checked.
# mypy: allow-untyped-decorators

import math
import sys
from typing import TypeAlias

import numpy as np
from numba import njit, prange
from numpy.typing import NDArray

Field: TypeAlias = NDArray[np.float64]
LAMBDA, A, C, SPREAD_N, SPREAD_P = 2.0, 0.5, 2.0, 0.1, 0.6


@njit(cache=True, inline="always")
def moved(u: Field, i: int, j: int, spread: float) -> float:
    around: float = u[i - 1, j] + u[i + 1, j] + u[i, j - 1] + u[i, j + 1]
    here: float = u[i, j]
    return (1 - spread) * here + spread / 4 * around


@njit(cache=True, parallel=True)
def step(n: Field, p: Field, next_n: Field, next_p: Field) -> None:
    for i in prange(1, len(n) - 1):
        for j in range(1, len(n) - 1):
            hosts = moved(n, i, j, SPREAD_N)
            escape = math.exp(-A * moved(p, i, j, SPREAD_P))
            next_n[i, j] = LAMBDA * hosts * escape
            next_p[i, j] = C * hosts * (1 - escape)


def main(side: int, steps: int) -> None:
    row, col = np.arange(side + 2)[:, None], np.arange(side + 2)[None, :]
    n = np.where((row % 29 == 15) & (col % 31 == 15), 0.8, 0.0)
    p = n.copy()
    next_n, next_p = np.zeros_like(n), np.zeros_like(p)
    for _ in range(steps):
        for u in (n, p):  # a border that repeats the edge makes it reflecting
            u[0], u[-1], u[:, 0], u[:, -1] = u[1], u[-2], u[:, 1], u[:, -2]
        step(n, p, next_n, next_p)
        n, p, next_n, next_p = next_n, next_p, n, p
    print(f"N_total,P_total\n{n[1:-1, 1:-1].sum():.17g},{p[1:-1, 1:-1].sum():.17g}")


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
