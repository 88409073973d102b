"""Models that read daily weather."""

from collections.abc import Iterator

from .bench import Bench, BenchError
from .report import Finding, Measure

SEASONS = 18


def seasons(bench: Bench) -> Iterator[Finding]:
    """A pest and its parasitoid in 60 states, with daily weather and weekly scouting."""
    thresholds = bench.size(100, 4)
    sweep = f"LE={{ from = 2, to = 200, points = {thresholds} }}"
    (run,) = bench.time(bench.limiar("weather-seasons", sweep))
    if [row["status"] for row in run.rows()] != ["ok"] * SEASONS * thresholds:
        raise BenchError("some seasons did not end well")
    work = f"{SEASONS} seasons × {thresholds} thresholds"
    yield Measure(f"{work}: time", run.seconds, "s", most=5)
    yield Measure(f"{work}: memory", run.megabytes, "MB")
