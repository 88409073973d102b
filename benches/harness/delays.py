"""Models with delays."""

from collections.abc import Iterator
from dataclasses import replace

from .bench import Bench, Rows
from .report import Finding, Measure, Race, agree

# At this tolerance jitcdde errs a few times more than Limiar does, so the race favours it.
PEER_TOLERANCE = 1e-8
# Its answers at this tolerance count as exact.
EXACT = 1e-12


def error(rows: Rows, exact: Rows) -> float:
    """The largest relative error of a last value."""
    pairs = zip(rows, exact, strict=True)
    return max(abs(float(a["N_final"]) / float(b["N_final"]) - 1) for a, b in pairs)


def delays(bench: Bench) -> Iterator[Finding]:
    """Nicholson's blowflies against jitcdde, which is timed on a sample of points; and memory."""
    points, sample = bench.size(1000, 128), bench.size(20, 4)
    [ours] = bench.time(bench.limiar("blowflies", f"sweep.tau.points={points}"))
    every = ours.rows()
    rows = [every[(2 * i + 1) * points // (2 * sample)] for i in range(sample)]
    taus = [row["tau"] for row in rows]
    peer, exact = bench.time(
        bench.python("blowflies_jitcdde.py", PEER_TOLERANCE, *taus),
        bench.python("blowflies_jitcdde.py", EXACT, *taus),
    )
    agree("jitcdde", rows, exact.rows(), {"N_final": 1e-5})
    ratio = error(rows, exact.rows()) / error(peer.rows(), exact.rows())
    each = sum(float(row["seconds"]) for row in peer.rows()) / sample
    whole = each * points / (1 if bench.processor_time else bench.threads)
    whole += float(peer.rows()[0]["compiling"])
    name = f"jitcdde, compiled once and scaled from {sample} points"
    work = f"Blowflies, {points:,} delays to t = 1,000"
    yield Race(work, ours, name, replace(peer, seconds=whole), 5)
    yield Measure("Blowflies: largest error over jitcdde's", ratio, "×", most=1)

    few, until = "sweep.tau.points=64", bench.size(100_000, 10_000)
    short, long = bench.time(
        bench.limiar("blowflies", few, f"until={until // 10}"),
        bench.limiar("blowflies", few, f"until={until}"),
    )
    growth = long.megabytes / short.megabytes
    yield Measure("Blowflies: memory for 10 × the length", growth, "×", most=1.1)
