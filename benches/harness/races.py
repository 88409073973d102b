"""Limiar beside its peers. No time is reported unless the answers agree."""

import json
from collections.abc import Iterator
from dataclasses import replace

from . import notes
from .bench import PLAIN, VECTORISED, Bench, BenchError, Job
from .report import Finding, Measure, Race, agree

# Rounding can move a treatment that falls on the threshold by one scouting, so a few points differ.
CAMPAIGNS = {"interval": 0.005, "applications": 0.02}
SHARE = 0.99


def grid(side: int, steps: int) -> list[str]:
    """The settings that give a sweep of treatments its size."""
    points = [f"sweep.{name}.points={side}" for name in ("LE", "rho")]
    return [*points, f"until={steps // 10}", f"transient={steps // 30}"]


def lattice_size(side: int, steps: int) -> list[str]:
    """The settings that give a lattice its size."""
    return [f"space.size=[{side}, {side}]", f"steps={steps}"]


def c_sweeps(bench: Bench, model: str, side: int, steps: int) -> list[Job]:
    return [
        bench.c("sweep_plain.c", PLAIN, side, steps, model=model),
        bench.c("sweep_vector.c", VECTORISED, side, steps, model=model),
    ]


def sweep(bench: Bench) -> Iterator[Finding]:
    """The IPM sweep by RK4 against C and Numba, and on the other back ends."""
    side, steps = bench.size(128, 48), bench.size(30_000, 15_000)
    bench.warm(bench.python("sweep_numba.py", 2, 30))
    switches = {
        "AVX2 only": {"LIMIAR_VECTOR": "avx2"},
        "the interpreter": {"LIMIAR_NATIVE": "off"},
    }
    ours, plain, vectorised, numba, *others = bench.time(
        bench.limiar("ipm-sweep", *grid(side, steps)),
        *c_sweeps(bench, "ipm.h", side, steps),
        bench.python("sweep_numba.py", side, steps),
        *(
            bench.limiar("ipm-sweep", *grid(side, steps), environment=e)
            for e in switches.values()
        ),
    )
    work = f"IPM sweep, {side} × {side} points, {steps:,} RK4 steps"
    peers = (
        ("plain C", plain, 4),
        ("vectorised C", vectorised, None),
        ("Numba", numba, None),
    )
    for name, peer, bar in peers:
        agree(name, ours.rows(), peer.rows(), CAMPAIGNS, SHARE)
        yield Race(work, ours, name, peer, bar)
    yield Measure("IPM sweep: memory", ours.megabytes, "MB", most=200)
    for name, other in zip(switches, others, strict=True):
        if other.output != ours.output:
            raise BenchError(f"the summary changes with {name}")
        ratio = other.seconds / ours.seconds
        yield Measure(f"IPM sweep: time with {name}", ratio, "×", note=notes.BACK_ENDS)


def solver(bench: Bench) -> Iterator[Finding]:
    """The same sweep by the default solver against SciPy, which is timed on a sample of points."""
    side, steps, sample = (
        bench.size(128, 48),
        bench.size(30_000, 15_000),
        bench.size(8, 2),
    )
    ours, rk4 = bench.time(
        bench.limiar("ipm-sweep", *grid(side, steps), "solver={}"),
        bench.limiar("ipm-sweep", *grid(side, steps)),
    )
    # A Latin square over the grid.
    places = [(2 * i + 1) * side // (2 * sample) for i in range(sample)]
    every = ours.rows()
    rows = [every[side * places[i] + places[3 * i % sample]] for i in range(sample)]
    points = (f"{row['LE']},{row['rho']}" for row in rows)
    [scipy] = bench.time(bench.python("sweep_scipy.py", steps, *points))
    agree("SciPy", rows, scipy.rows(), CAMPAIGNS)
    each = sum(float(row["seconds"]) for row in scipy.rows()) / sample
    whole = each * side**2 / (1 if bench.processor_time else bench.threads)
    name = f"SciPy, scaled from {sample} points"
    yield Race(
        "IPM sweep, default solver", ours, name, replace(scipy, seconds=whole), 100
    )
    ratio = ours.seconds / rk4.seconds
    yield Measure(
        "IPM sweep: time of the default solver over RK4's",
        ratio,
        "×",
        most=3,
        note=notes.DEFAULT_SOLVER,
    )


def stages(bench: Bench) -> Iterator[Finding]:
    """A sweep of a model with ten states and six exponentials against C."""
    side, steps = bench.size(128, 48), 3_000
    ours, plain, vectorised = bench.time(
        bench.limiar("stages-sweep", *grid(side, steps)),
        *c_sweeps(bench, "stages.h", side, steps),
    )
    work = f"Ten states, {side} × {side} points, {steps:,} RK4 steps"
    for name, peer, bar in (("plain C", plain, 4), ("vectorised C", vectorised, None)):
        agree(name, ours.rows(), peer.rows(), CAMPAIGNS, SHARE)
        yield Race(work, ours, name, peer, bar)


def lattice(bench: Bench) -> Iterator[Finding]:
    """A large Nicholson-Bailey lattice against C and Numba."""
    side, steps = 1024, bench.size(500, 60)
    bench.warm(bench.python("lattice_numba.py", 32, 2))
    ours, plain, vectorised, numba = bench.time(
        bench.limiar("host-lattice", *lattice_size(side, steps)),
        bench.c("lattice.c", PLAIN, side, steps),
        bench.c("lattice.c", VECTORISED, side, steps),
        bench.python("lattice_numba.py", side, steps),
    )
    # The lattice is chaotic, so differences in rounding grow with the steps.
    within = dict.fromkeys(("N_total", "P_total"), 1e-9 if bench.quick else 1e-3)
    work = f"Nicholson–Bailey, {side} × {side} sites, {steps} steps"
    peers = (
        ("plain C", plain, 1.5),
        ("vectorised C", vectorised, None),
        ("Numba", numba, None),
    )
    for name, peer, bar in peers:
        agree(name, ours.rows(), peer.rows(), within)
        yield Race(work, ours, name, peer, bar)


def schedule(bench: Bench) -> Iterator[Finding]:
    """An optimal spraying schedule against CasADi with IPOPT, and with ten times the intervals."""
    ours, longer, casadi = bench.time(
        bench.limiar("schedule", "intervals=300"),
        bench.limiar("schedule", "intervals=3000"),
        bench.python("casadi_schedule.py", 300),
    )
    answer = json.loads(casadi.output.splitlines()[-1])
    agree("CasADi", ours.rows(), [{"cost": str(answer["cost"])}], {"cost": 1e-4})
    peer = replace(casadi, seconds=answer["seconds"])
    yield Race(
        "Pest schedule, 300 intervals", ours, "CasADi, without its import", peer, 3
    )
    time, memory = longer.seconds / ours.seconds, longer.megabytes / ours.megabytes
    yield Measure("Schedule: time for 10 × the intervals", time, "×", most=20)
    yield Measure("Schedule: memory for 10 × the intervals", memory, "×", most=10)
