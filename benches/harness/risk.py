"""The worked example of a decision under chance."""

from collections.abc import Iterator

from .bench import Bench, BenchError
from .report import Finding, Measure


def risk(bench: Bench) -> Iterator[Finding]:
    """The search for the cheapest threshold, over draws and seasons."""
    thresholds = bench.size(500, 20)
    job = bench.limiar(
        "aphid-threshold",
        f"optimise.evaluations={thresholds}",
        "optimise.vary.threshold=[10, 500]",
        "ensemble.over.year=[2017, 2018, 2019, 2020]",
        figures=True,
    )
    [run] = bench.time(job)
    [best] = run.rows()
    if (best["runs"], best["failed"]) != ("200", "0") or float(best["risk"]) > 0.1:
        raise BenchError(f"the search of aphid-threshold ended at {best}")
    yield Measure(
        f"The worked example: {thresholds} thresholds × 200 members, with figures",
        run.seconds,
        "s",
        most=30,
    )
