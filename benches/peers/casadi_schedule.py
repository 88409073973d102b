"""The problem of studies/schedule.toml with CasADi and IPOPT, by multiple shooting.

Usage: casadi_schedule.py [INTERVALS]. Prints one JSON line with the least cost and the
seconds that setting up and solving took; importing CasADi is not counted.
"""

import json
import sys
import time
from typing import Any

import casadi

A, B, C1, C2, C3, D, E, ZETA = 2.0, 0.7, 0.2, 0.3, 0.2, 0.7, 0.4, 0.5
START = [1.3, 2.0, 1.8]
UNTIL = 30.0


def interval(length: float) -> casadi.Function:
    """One RK4 step from (states, controls) to (states, cost): enough for six digits."""
    x, controls = casadi.SX.sym("x", 3), casadi.SX.sym("controls", 2)
    n, f, p = casadi.vertsplit(x)
    u, v = casadi.vertsplit(controls)
    eaten = n * p / (1 + n)
    rates = casadi.Function(
        "rates",
        [x, controls],
        [
            casadi.vertcat(
                f * (A - n) - (B + C1) * n - eaten - u * n,
                B * D * n - C2 * f - u * f,
                E * eaten - C3 * p - ZETA * u * p + v,
                f + 2 * u**2 + v**2,
            )
        ],
    )
    k1 = rates(x, controls)
    k2 = rates(x + length / 2 * k1[:3], controls)
    k3 = rates(x + length / 2 * k2[:3], controls)
    k4 = rates(x + length * k3[:3], controls)
    change = length / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    return casadi.Function("interval", [x, controls], [x + change[:3], change[3]])


def solve(intervals: int) -> float:
    """The least cost. A mapped MX graph is the quickest of CasADi's forms to set up."""
    x = casadi.MX.sym("x", 3, intervals)
    controls = casadi.MX.sym("controls", 2, intervals)
    starts = casadi.horzcat(casadi.DM(START), x[:, :-1])
    ends, costs = interval(UNTIL / intervals).map(intervals)(starts, controls)
    problem: dict[str, Any] = {
        "x": casadi.veccat(x, controls),
        "f": casadi.sum2(costs),
        "g": casadi.vec(ends - x),
    }
    quiet: dict[str, Any] = {
        "print_time": False,
        "ipopt.print_level": 0,
        "ipopt.sb": "yes",
    }
    solver = casadi.nlpsol("schedule", "ipopt", problem, quiet)
    result = solver(
        x0=START * intervals + [0.5] * (2 * intervals),
        lbx=[-casadi.inf] * (3 * intervals) + [0.0] * (2 * intervals),
        ubx=[casadi.inf] * (3 * intervals) + [1.0] * (2 * intervals),
        lbg=0,
        ubg=0,
    )
    if not solver.stats()["success"]:
        sys.exit(f"IPOPT failed: {solver.stats()['return_status']}")
    return float(result["f"])


def main() -> None:
    intervals = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    started = time.perf_counter()
    cost = solve(intervals)
    print(json.dumps({"cost": cost, "seconds": time.perf_counter() - started}))


if __name__ == "__main__":
    main()
