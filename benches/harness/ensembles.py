"""What ensembles cost, alone and inside other drivers."""

from collections.abc import Iterator

from .bench import Bench, BenchError
from .report import Finding, Measure, Race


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


def ricker(bench: Bench) -> Iterator[Finding]:
    runs = bench.size(100_000, 20_000)
    ours, numpy, larger = bench.time(
        bench.limiar("ricker-ensemble", f"ensemble.runs={runs}"),
        bench.python("ricker_numpy.py", runs, bench.threads),
        bench.limiar("ricker-ensemble", f"ensemble.runs={10 * runs}"),
    )
    [own], [peer] = ours.rows(), numpy.rows()
    gap = abs(float(own["size"]) - float(peer["size"]))
    if gap > 6 * float(own["size_se"]):
        raise BenchError(f"NumPy's mean is {peer['size']}, and Limiar's {own['size']}")
    work = f"A Ricker map with Poisson births, {runs:,} runs × 100 steps"
    yield Race(work, ours, "NumPy", numpy, 1)
    yield Measure(
        "The Ricker ensemble: memory for each further run",
        1e6 * (larger.megabytes - ours.megabytes) / (9 * runs),
        "bytes",
        most=400,
    )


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
    """An ensemble against a sweep and against NumPy, and a search around one."""
    yield from against_sweep(bench)
    yield from ricker(bench)
    yield from nested(bench)
