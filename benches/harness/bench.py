"""Builds the programs when they are first needed, and times them as whole processes."""

import csv
import io
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

BENCHES = Path(__file__).resolve().parent.parent
WORK = BENCHES.parent / "target" / "bench"

PLAIN = ("-O3", "-march=native", "-fopenmp")
VECTORISED = (*PLAIN, "-ffast-math", "-mprefer-vector-width=512")

# A program runs again, up to this often, until it has had this many seconds.
MOST_RUNS = 7
ENOUGH_SECONDS = 3.0

Rows = list[dict[str, str]]


class BenchError(Exception):
    """A program failed, or two programs disagree."""


@dataclass(frozen=True)
class Run:
    """The best time of a program, its peak memory, and what it printed."""

    seconds: float
    megabytes: float
    output: str

    def rows(self) -> Rows:
        """The output, read as CSV."""
        return list(csv.DictReader(io.StringIO(self.output)))


@dataclass(frozen=True)
class Job:
    """A command line with its threads and further environment."""

    command: Sequence[str | Path]
    threads: int
    environment: dict[str, str]


def call(
    command: Sequence[str | Path], environment: dict[str, str] | None = None
) -> str:
    """The output of a command that must succeed."""
    try:
        done = subprocess.run(
            command,
            capture_output=True,
            text=True,
            check=False,
            env=os.environ | (environment or {}),
        )
    except OSError as error:
        raise BenchError(f"cannot run {command[0]}: {error.strerror}") from error
    if done.returncode != 0:
        line = " ".join(map(str, command))
        raise BenchError(f"{line} ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


@dataclass
class Bench:
    """The settings of one run of the benchmark."""

    binary: Path
    threads: int
    quick: bool
    processor_time: bool

    def size(self, full: int, quick: int) -> int:
        """A size, by the mode."""
        return quick if self.quick else full

    @cached_property
    def _timer(self) -> Path:
        WORK.mkdir(parents=True, exist_ok=True)
        call(["gcc", "-O2", BENCHES / "harness" / "timer.c", "-o", WORK / "timer"])
        return WORK / "timer"

    @cached_property
    def _python(self) -> Path:
        python = WORK / "venv" / "bin" / "python"
        if not python.exists():
            call([sys.executable, "-m", "venv", WORK / "venv"])
        call(
            [
                python,
                "-m",
                "pip",
                "install",
                "--quiet",
                "-r",
                BENCHES / "requirements.txt",
            ]
        )
        return python

    def versions(self) -> str:
        """The Python peers' versions, if any has run."""
        if "_python" not in vars(self):
            return ""
        lines = (
            call([self._python, "-m", "pip", "freeze"]).replace("==", " ").splitlines()
        )
        return ", ".join(
            line
            for line in lines
            if line.startswith(("casadi", "jitcdde", "numba", "numpy", "scipy"))
        )

    def c(
        self, source: str, flags: Sequence[str], *arguments: int, model: str = ""
    ) -> Job:
        """Compiles a C peer, with a model's header if it needs one."""
        peers, kind = BENCHES / "peers", "plain" if flags == PLAIN else "vectorised"
        program = self._timer.with_name(
            f"{Path(source).stem}-{Path(model).stem}-{kind}"
        )
        include: list[str | Path] = ["-include", peers / model] if model else []
        call(["gcc", *flags, *include, peers / source, "-o", program, "-lm"])
        return Job([program, *map(str, arguments)], self.threads, {})

    def python(self, script: str, *arguments: object) -> Job:
        """A Python peer."""
        command: list[str | Path] = [self._python, BENCHES / "peers" / script]
        cache = {"NUMBA_CACHE_DIR": str(WORK / "numba")}
        return Job([*command, *map(str, arguments)], self.threads, cache)

    def limiar(
        self,
        study: str,
        *sets: str,
        threads: int | None = None,
        figures: bool = False,
        environment: dict[str, str] | None = None,
    ) -> Job:
        """A study: a file of benches/studies, or else a bundled one."""
        file, threads = BENCHES / "studies" / f"{study}.toml", threads or self.threads
        command: list[str | Path] = [
            self.binary,
            "run",
            file if file.exists() else study,
        ]
        command += ["--out", WORK / "out", "--threads", str(threads)]
        command += [] if figures else ["--no-figures"]
        for setting in sets:
            command += ["--set", setting]
        return Job(command, threads, environment or {})

    def _once(self, job: Job) -> tuple[Run, float]:
        """One run, and its time by the clock. Limiar's output is its summary, unless that is huge."""
        shutil.rmtree(WORK / "out", ignore_errors=True)
        names = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS")
        environment = dict.fromkeys(names, str(job.threads)) | job.environment
        if self.processor_time:
            environment["OMP_WAIT_POLICY"] = "passive"
        output = call([self._timer, WORK / "time", *job.command], environment)
        summary = WORK / "out" / "summary.csv"
        if summary.exists() and summary.stat().st_size < 20e6:
            output = summary.read_text(encoding="utf-8-sig")
        elapsed, used, peak = map(float, (WORK / "time").read_text().split())
        return Run(
            used if self.processor_time else elapsed, peak / 1e6, output
        ), elapsed

    def time(self, *jobs: Job, enough: float = ENOUGH_SECONDS) -> list[Run]:
        """The best run of each job. They take turns, so that a slow spell touches them alike."""
        runs: list[list[Run]] = [[] for _ in jobs]
        spent = [0.0] * len(jobs)
        for _ in range(self.size(MOST_RUNS, 2)):
            for i, job in enumerate(jobs):
                if spent[i] < enough:
                    run, elapsed = self._once(job)
                    runs[i].append(run)
                    spent[i] += elapsed
        return [min(tries, key=lambda run: run.seconds) for tries in runs]

    def warm(self, job: Job) -> None:
        """Runs a job untimed, to fill a cache of compiled code."""
        self._once(job)
