"""The ensemble of studies/ricker-births.toml in NumPy: `ricker_numpy.py RUNS K`.

The runs are shared among OMP_NUM_THREADS threads, each with a generator of its own. It prints the
mean and the standard deviation at the end, and the seconds and processor seconds without the import.
"""

import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

R, START, STEPS = 1.5, 10.0, 100


def simulate(seed: int, runs: int, capacity: float) -> NDArray[np.float64]:
    generator, n = np.random.default_rng(seed), np.full(runs, START)
    for _ in range(STEPS):
        n = generator.poisson(n * np.exp(R * (1 - n / capacity))).astype(np.float64)
    return n


if __name__ == "__main__":
    threads = int(os.environ.get("OMP_NUM_THREADS", "1"))
    share, capacity = int(sys.argv[1]) // threads, float(sys.argv[2])
    clock, used = time.perf_counter(), time.process_time()
    with ThreadPoolExecutor(threads) as pool:
        parts = pool.map(lambda seed: simulate(seed, share, capacity), range(threads))
        last = np.concatenate(list(parts))
    clock, used = time.perf_counter() - clock, time.process_time() - used
    print(f"mean,sd,seconds,used\n{last.mean()},{last.std(ddof=1)},{clock},{used}")
