"""Random draws beside NumPy's."""

from collections.abc import Iterator
from dataclasses import replace

from .bench import Bench
from .report import Finding, Race, agree

# The two meet different luck. This is over four standard errors at the quick size.
WITHIN = {"mean": 0.02, "sd": 0.03}


def births(bench: Bench) -> Iterator[Finding]:
    """A Ricker map with Poisson births against vectorised NumPy, with small and large means."""
    runs = bench.size(100_000, 30_000)
    for capacity in (15, 100):
        ours, numpy = bench.time(
            bench.limiar("ricker-births", f"ensemble.runs={runs}", f"K={capacity}"),
            bench.python("ricker_numpy.py", runs, capacity),
        )
        agree("NumPy", ours.rows(), numpy.rows(), WITHIN)
        seconds = float(numpy.rows()[0]["used" if bench.processor_time else "seconds"])
        work = (
            f"Ricker map with Poisson births, K = {capacity}, {runs:,} runs × 100 steps"
        )
        peer = replace(numpy, seconds=seconds)
        yield Race(work, ours, "NumPy, without its import", peer, 1)
