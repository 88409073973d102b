"""Fits to counts."""

from collections.abc import Iterator

from .bench import Bench, BenchError
from .report import Finding, Measure


def fits(bench: Bench) -> Iterator[Finding]:
    """Negative binomial counts of four cages, each with a start of its own."""
    [run] = bench.time(bench.limiar("grouped-fit", figures=True))
    if run.rows()[0]["status"] != "ok":
        raise BenchError("the grouped fit did not converge")
    what = "A fit to 52 counts in 4 groups, with profiles, 1,000 draws and figures"
    yield Measure(what, run.seconds, "s", most=5)
