"""What Limiar's safeguards cost, and how long everyday studies take."""

import math
from collections.abc import Iterator

from . import notes
from .bench import Bench
from .races import grid
from .report import Finding, Measure


def overheads(bench: Bench) -> Iterator[Finding]:
    """The accuracy check, checkpoints, crossings, stiff points and drivers."""
    side = bench.size(128, 48)
    checked, unchecked, empty = bench.time(
        bench.limiar("ipm-sweep", *grid(side, 30_000)),
        bench.limiar("ipm-sweep", *grid(side, 30_000), "solver.check=false"),
        bench.limiar("ipm-sweep", *grid(side, 30), "solver.check=false"),
        # The bar is within the noise of a few runs.
        enough=math.inf,
    )
    ratio = checked.seconds / unchecked.seconds
    yield Measure(
        "IPM sweep: time with the accuracy check over without", ratio, "×", most=1.1
    )
    # Checkpoints cannot be turned off. A sweep of next to no steps bounds their cost from above.
    share = 100 * empty.seconds / checked.seconds
    yield Measure(
        "IPM sweep: start-up, checkpoints and tables together",
        share,
        "%",
        note=notes.CHECKPOINTS,
    )

    points = [f"sweep.{name}.points={bench.size(100, 32)}" for name in ("LE", "rho")]
    solvers = {"RK4": ["solver.method=rk4", "solver.step=0.1"], "default solver": []}
    for name, sets in solvers.items():
        crossing, free = bench.time(
            bench.limiar("crossing-sweep", *points, *sets),
            bench.limiar("crossing-sweep-no-rule", *points, *sets),
        )
        ratio = crossing.seconds / free.seconds
        yield Measure(
            f"Crossings, {name}: time over no rule's",
            ratio,
            "×",
            most=3,
            note=notes.CROSSINGS,
        )

    mixed, mild = bench.time(
        *(bench.limiar("mixed-sweep", f"odd={odd}") for odd in (1, 0))
    )
    ratio = mixed.seconds / mild.seconds
    yield Measure(
        "10,000 points: time with a stiff and a failing one over without", ratio, "×"
    )

    names = ("sweep", "uncertainty", "optimise")
    sweep, *drivers = bench.time(*(bench.limiar(f"driver-{name}") for name in names))
    for name, driver in zip(names[1:], drivers, strict=True):
        ratio = driver.seconds / sweep.seconds
        yield Measure(
            f"`[{name}]`: time over a sweep of as many points", ratio, "×", most=1.1
        )


def studies(bench: Bench) -> Iterator[Finding]:
    """Everyday studies, as whole processes."""
    timed = (
        ("One trajectory", bench.limiar("tiny"), 0.1),
        (
            "`threshold-sweep`, with figures",
            bench.limiar("threshold-sweep", figures=True),
            10,
        ),
        ("The pest model's bifurcation diagram", bench.limiar("pest-diagram"), 1),
        (
            "An orbit diagram, 2,000 values × 2,000 steps",
            bench.limiar("orbit-diagram"),
            2,
        ),
        ("Basins, 500 × 500 starts", bench.limiar("basins"), 2),
        ("A pest lattice, 55 × 55 sites, 1,000 steps", bench.limiar("pest-lattice"), 2),
        ("The same where it is stiff", bench.limiar("pest-lattice", "a=8"), None),
        ("A fit of six parameters to 50 counts", bench.limiar("fit-counts"), 1),
    )
    for what, job, most in timed:
        [run] = bench.time(job)
        yield Measure(what, run.seconds, "s", most=most)
    steps = bench.size(1000, 400)
    short, long = bench.time(
        *(bench.limiar("lattice-memory", f"steps={n}") for n in (200, steps))
    )
    ratio = long.megabytes / short.megabytes
    yield Measure(
        f"Snapshots: memory for {steps:,} steps over 200", ratio, "×", most=1.2
    )
