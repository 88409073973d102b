"""Some points of studies/ipm-sweep.toml by solve_ivp: `sweep_scipy.py SCOUTINGS LE,RHO ...`.

It prints each point's results and the processor time that it took. The solver runs ahead over
several scoutings, and starts again only after a treatment; that is several times faster than a
call for each scouting.
"""

import sys
import time

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

A, B, C1, C2, C3, D, E, ZETA = 2.0, 0.7, 0.2, 0.3, 0.2, 0.7, 0.4, 1.0
SCOUT = 0.1
TOLERANCE = 1e-8  # Limiar's default
AHEAD = 30


def rates(_t: float, y: NDArray[np.float64]) -> list[float]:
    n, f, p = y.tolist()
    eaten = n * p / (1 + n)
    return [f * (A - n) - (B + C1) * n - eaten, B * D * n - C2 * f, E * eaten - C3 * p]


def treatments(threshold: float, rho: float, scoutings: int) -> list[int]:
    """The scoutings at which the field is treated."""
    y, done, ahead = [1.3, 2.0, 1.8], 0, 1
    treated = []
    while done < scoutings:
        times = SCOUT * np.arange(done + 1, min(done + ahead, scoutings) + 1)
        span = (SCOUT * done, times[-1])
        path = solve_ivp(rates, span, y, t_eval=times, rtol=TOLERANCE, atol=1e-14).y
        above = np.flatnonzero(path[1] >= threshold)
        taken = int(above[0]) + 1 if above.size else len(times)
        y, done, ahead = path[:, taken - 1].tolist(), done + taken, AHEAD
        if above.size:
            kill = 1 - threshold / y[1]
            y, ahead = [(1 - kill) * y[0], threshold, (1 - ZETA * kill) * y[2] + rho], 1
            treated.append(done)
    return treated


def main(scoutings: int, points: list[str]) -> None:
    print("interval,applications,seconds")
    for point in points:
        threshold, rho = map(float, point.split(","))
        began = time.process_time()
        treated = treatments(threshold, rho, scoutings)
        starts = [
            i
            for i, at in enumerate(treated)
            if at > scoutings // 3 and (i == 0 or treated[i - 1] != at - 1)
        ]
        gaps, results = len(starts) - 1, ","
        if gaps > 0:
            interval = (treated[starts[-1]] - treated[starts[0]]) * SCOUT / gaps
            results = f"{interval},{(starts[-1] - starts[0]) / gaps}"
        print(f"{results},{time.process_time() - began}")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
