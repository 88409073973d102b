"""What ensembles cost, alone and inside other drivers."""

from collections.abc import Iterator

from .bench import Bench
from .report import Finding, Measure
from .scaling import growth


def against_sweep(bench: Bench) -> Iterator[Finding]:
    runs = bench.size(20_000, 2_000)
    seeds = f"seed={{ from = 1, to = {runs}, step = 1 }}"
    for record, tables in (("false", "summaries alone"), ("true", "with trajectories")):
        ensemble, sweep = bench.time(
            bench.limiar(
                "scouted-seasons", f"record={record}", f"ensemble.runs={runs}"
            ),
            bench.limiar(
                "scouted-seasons", f"record={record}", "ensemble=false", seeds
            ),
        )
        yield Measure(
            f"An ensemble of {runs:,} runs, {tables}: time over a sweep's",
            ensemble.seconds / sweep.seconds,
            "×",
            most=1.15,
        )


def memory(bench: Bench) -> Iterator[Finding]:
    runs = bench.size(100_000, 20_000)
    small, large = bench.time(
        *(
            bench.limiar("ricker-births", "record=true", f"ensemble.runs={n}")
            for n in (runs, 10 * runs)
        )
    )
    work = f"A Ricker ensemble of {runs:,} runs, with bands"
    yield Measure(work, small.seconds, "s")
    yield from growth(work, "runs", (small, large), 11, 10)


def nested(bench: Bench) -> Iterator[Finding]:
    points = bench.size(500, 50)
    thresholds = f"threshold={{ from = 0.2, to = 1.6, points = {points} }}"
    search = (
        "optimise={ vary = { threshold = [0.2, 1.6] }, minimise = 'cost', "
        f"subject_to = 'risk <= 0.1', evaluations = {points} }}"
    )
    sweep, searched = bench.time(
        bench.limiar("scouted-seasons", "record=false", thresholds),
        bench.limiar("scouted-seasons", "record=false", search),
    )
    work = f"A search of {points} thresholds × 200 runs"
    yield Measure(work, searched.seconds, "s", most=30)
    ratio = searched.seconds / sweep.seconds
    yield Measure(f"{work}: time over a sweep's", ratio, "×", most=1.15)


def ensembles(bench: Bench) -> Iterator[Finding]:
    """An ensemble against a sweep, its growth, and a search around one."""
    yield from against_sweep(bench)
    yield from memory(bench)
    yield from nested(bench)
