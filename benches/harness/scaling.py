"""How time and memory grow with the threads and with the size of a study."""

from collections.abc import Iterator

from . import notes
from .bench import Bench, BenchError, Run
from .races import grid, lattice_size
from .report import Finding, Measure


def growth(
    work: str,
    what: str,
    runs: tuple[Run, Run],
    most: float,
    most_memory: float | None = None,
) -> Iterator[Finding]:
    small, large = runs
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    yield Measure(f"{work}: time for 10 × the {what}", time, "×", most=most)
    yield Measure(f"{work}: memory for 10 × the {what}", memory, "×", most=most_memory)


def threads(bench: Bench) -> Iterator[Finding]:
    """Two threads against one."""
    if bench.processor_time:
        return
    studies = (
        ("IPM sweep", "ipm-sweep", grid(bench.size(128, 48), 30_000), 1.8),
        (
            "Nicholson–Bailey",
            "host-lattice",
            lattice_size(1024, bench.size(500, 60)),
            None,
        ),
    )
    for work, study, sets, least in studies:
        one, two = bench.time(*(bench.limiar(study, *sets, threads=n) for n in (1, 2)))
        if one.output != two.output:
            raise BenchError(f"the summary of {study} changes with the threads")
        yield Measure(
            f"{work}: two threads against one",
            one.seconds / two.seconds,
            "×",
            least=least,
            note=notes.THREADS,
        )


def sizes(bench: Bench) -> Iterator[Finding]:
    """Ten times the points, the steps and the sites."""
    side, steps = bench.size(96, 24), 15_000
    base, points, longer = bench.time(
        bench.limiar("ipm-sweep", *grid(side, steps)),
        bench.limiar("ipm-sweep", *grid(side, steps), f"sweep.rho.points={10 * side}"),
        bench.limiar("ipm-sweep", *grid(side, 10 * steps)),
    )
    yield from growth("IPM sweep", "points", (base, points), 11, 10)
    yield from growth("IPM sweep", "steps", (base, longer), 11, 1.2)

    side, steps = bench.size(1024, 256), bench.size(200, 50)
    base, sites, longer = bench.time(
        bench.limiar("host-lattice", *lattice_size(side, steps)),
        bench.limiar("host-lattice", *lattice_size(round(side * 10**0.5), steps)),
        bench.limiar("host-lattice", *lattice_size(side, 10 * steps)),
    )
    yield from growth("Nicholson–Bailey", "sites", (base, sites), 13, 10)
    yield from growth("Nicholson–Bailey", "steps", (base, longer), 11, 1.2)


def millions(bench: Bench) -> Iterator[Finding]:
    """A sweep of ten million cheap points against one of a million."""
    rows = bench.size(1000, 100)
    small, large = bench.time(
        *(
            bench.limiar("cheap-points", f"sweep.a.points={n}")
            for n in (rows, 10 * rows)
        )
    )
    work = f"{10_000 * rows:,} cheap points"
    yield Measure(f"{work}: time", large.seconds, "s")
    yield Measure(
        f"{work}: time over a tenth's", large.seconds / small.seconds, "×", most=11
    )
    yield Measure(f"{work}: memory", large.megabytes, "MB", most=500)
