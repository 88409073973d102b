"""Models with indices."""

from collections.abc import Iterator

from .bench import Bench
from .report import Finding, Measure


def indices(bench: Bench) -> Iterator[Finding]:
    """A run too short to count, so that the time is that of checking and compiling."""
    short, long = bench.time(
        *(bench.limiar("long-chain", f"k={k}") for k in (100, 1000))
    )
    what = "Checking and compiling a chain of 1,000 states"
    yield Measure(what, long.seconds, "s", most=1)
    yield Measure("The same against 100 states", long.seconds / short.seconds, "×", 15)
