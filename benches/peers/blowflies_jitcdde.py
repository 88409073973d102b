"""Some points of studies/blowflies.toml by jitcdde: `blowflies_jitcdde.py TOLERANCE TAU ...`.

It compiles once, with the delay as a parameter. Each row has a point's last value, the processor
time that the point took, and the time of the compiling.
"""

import sys
import time
import warnings

from jitcdde import jitcdde, t, y
from symengine import Symbol, exp

UNTIL = 1000.0


def main(tolerance: float, delays: list[float]) -> None:
    warnings.simplefilter("ignore")
    tau = Symbol("tau")
    rate = 8 * y(0, t - tau) * exp(-y(0, t - tau)) - 0.175 * y(0)
    began = time.perf_counter()
    flies = jitcdde([rate], control_pars=[tau], max_delay=max(delays), verbose=False)
    flies.compile_C(simplify=False)
    compiling = time.perf_counter() - began
    print("N_final,seconds,compiling")
    for delay in delays:
        began = time.process_time()
        flies.purge_past()
        flies.constant_past([3.0])
        flies.delays = [delay]
        flies.set_parameters(delay)
        flies.set_integration_parameters(rtol=tolerance, atol=1e-14)
        flies.adjust_diff()
        [last] = flies.integrate(UNTIL)
        print(f"{last},{time.process_time() - began},{compiling}")


if __name__ == "__main__":
    main(float(sys.argv[1]), [float(delay) for delay in sys.argv[2:]])
