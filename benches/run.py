#!/usr/bin/env python3
"""Times Limiar beside its peers and against its own bars, and prints Markdown tables.

It needs Linux, gcc and cargo. Programs, results and a virtual environment go to target/bench.
The exit status is 1 if a program fails, answers disagree, or a bar is missed at full size.
"""

import argparse
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import (
    chains,
    claims,
    delays,
    draws,
    ensembles,
    fits,
    language,
    races,
    risk,
    scaling,
    weather,
    wide,
)
from harness.bench import BENCHES, Bench, BenchError, call
from harness.report import Finding, page

CASES: dict[str, Callable[[Bench], Iterator[Finding]]] = {
    case.__name__: case
    for case in (
        races.sweep,
        races.solver,
        races.stages,
        races.lattice,
        races.schedule,
        scaling.threads,
        scaling.sizes,
        scaling.millions,
        wide.files,
        claims.overheads,
        claims.studies,
        chains.states,
        language.indices,
        weather.seasons,
        delays.delays,
        draws.births,
        ensembles.ensembles,
        fits.fits,
        risk.risk,
    )
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="cases:\n"
        + "\n".join(f"  {name:10} {c.__doc__}" for name, c in CASES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    cores = len(os.sched_getaffinity(0))
    parser.add_argument(
        "cases", nargs="*", metavar="CASE", help="the cases to run (default: all)"
    )
    parser.add_argument(
        "--quick", action="store_true", help="small sizes, to try things out"
    )
    parser.add_argument(
        "--threads", type=int, default=cores, help="(default: every core)"
    )
    parser.add_argument(
        "--cpu", action="store_true", help="processor time, for a busy machine"
    )
    parser.add_argument(
        "--binary", type=Path, help="a limiar to time instead of building one"
    )
    parsed = parser.parse_args()
    if unknown := [name for name in parsed.cases if name not in CASES]:
        parser.error(
            f"there is no case {unknown[0]!r}; the cases are {', '.join(CASES)}"
        )
    if parsed.threads < 1:
        parser.error("--threads must be at least 1")
    return parsed


def build() -> Path:
    print("building limiar", file=sys.stderr)
    manifest, target = BENCHES.parent / "Cargo.toml", BENCHES.parent / "target"
    call(
        [
            "cargo",
            "build",
            "--release",
            "--manifest-path",
            manifest,
            "--target-dir",
            target,
        ]
    )
    return target / "release" / "limiar"


def machine(bench: Bench) -> str:
    lines = (
        line.partition(":") for line in Path("/proc/cpuinfo").read_text().splitlines()
    )
    about = {key.strip(): value.strip() for key, _, value in lines}
    flags = about.get("flags", "").split()
    vectors = "AVX-512" if "avx512f" in flags else "AVX2" if "avx2" in flags else ""
    parts = (
        about.get("model name", os.uname().machine),
        vectors,
        f"{bench.threads} threads",
        "processor time" if bench.processor_time else "",
        f"gcc {call(['gcc', '-dumpfullversion']).strip()}",
        bench.versions(),
    )
    return ", ".join(part for part in parts if part) + "."


def main() -> int:
    options = arguments()
    bench = Bench(
        (options.binary or build()).resolve(),
        options.threads,
        options.quick,
        options.cpu,
    )
    cases: dict[str, list[Finding]] = {}
    failed = False
    for name in options.cases or CASES:
        print(f"running {name}", file=sys.stderr)
        findings = cases.setdefault(f"`{name}`: {CASES[name].__doc__}", [])
        try:
            findings.extend(CASES[name](bench))
        except BenchError as error:
            print(f"error: {name}: {error}", file=sys.stderr)
            failed = True
    print(f"{machine(bench)}\n\n{page(cases)}")
    are_met = all(finding.is_met() for case in cases.values() for finding in case)
    return int(failed or not (bench.quick or are_met))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BenchError as failure:
        sys.exit(f"error: {failure}")
