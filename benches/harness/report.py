"""What the cases find, and the Markdown that shows it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .bench import BenchError, Rows, Run

ABOUT_MEASURES = (
    "Times are of whole processes, each the best of up to seven runs. A value in × is "
    "one run's time or memory divided by another's, and those runs take turns. A bar "
    "is what the project holds itself to. The counts and shares in the notes come from "
    "profiles, which this run does not repeat."
)


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    if value <= 0:
        return "0"
    digits = 2 - math.floor(math.log10(value))
    return f"{round(value, digits):,.{max(digits, 0)}f}"


@dataclass(frozen=True)
class Race:
    """A peer against Limiar. The bar is the ratio to reach."""

    work: str
    limiar: Run
    name: str
    peer: Run
    bar: float | None = None

    HEADER = ("Work", "Limiar", "Peer", "Peer's time", "Limiar is faster by", "Bar")

    def is_met(self) -> bool:
        return self.bar is None or self.peer.seconds >= self.bar * self.limiar.seconds

    def cells(self) -> list[str]:
        ours, theirs = (
            f"{figure(run.seconds)} s, {run.megabytes:.0f} MB"
            for run in (self.limiar, self.peer)
        )
        ratio = f"{figure(self.peer.seconds / self.limiar.seconds)} ×"
        bar = (
            ""
            if self.bar is None
            else f"{self.bar:g} ×{'' if self.is_met() else ' (missed)'}"
        )
        return [self.work, ours, self.name, theirs, ratio, bar]


@dataclass(frozen=True)
class Measure:
    """A figure of Limiar's own, with the bounds that it should keep."""

    what: str
    value: float
    unit: str
    most: float | None = None
    least: float | None = None
    # What a reader must know to judge it.
    note: str = ""

    HEADER = ("Measure", "Value", "Bar")

    def is_met(self) -> bool:
        return (self.least or 0) <= self.value <= (self.most or math.inf)

    def cells(self) -> list[str]:
        bounds = (("at least", self.least), ("at most", self.most))
        bar = ", ".join(
            f"{words} {bound:g}" for words, bound in bounds if bound is not None
        )
        missed = "" if self.is_met() else " (missed)"
        return [self.what, f"{figure(self.value)} {self.unit}", bar + missed]


Finding = Race | Measure


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def races(findings: Iterable[Finding]) -> str:
    """A table of the races, naming each work once."""
    cells = [finding.cells() for finding in findings if isinstance(finding, Race)]
    rows = [
        ["", "", *row[2:]] if i > 0 and row[:2] == cells[i - 1][:2] else row
        for i, row in enumerate(cells)
    ]
    return markdown(Race.HEADER, rows) if rows else ""


def measures(findings: Iterable[Finding]) -> str:
    """A table of the measures, with their notes below it."""
    own = [finding for finding in findings if isinstance(finding, Measure)]
    table = markdown(Measure.HEADER, (measure.cells() for measure in own))
    notes = dict.fromkeys(measure.note for measure in own if measure.note)
    return "\n\n".join([table, *notes]) if own else ""


def page(cases: dict[str, list[Finding]]) -> str:
    """The races, then each case's measures under its heading."""
    parts = []
    if table := races(finding for case in cases.values() for finding in case):
        parts += ["## Races", table]
    own = {heading: measures(findings) for heading, findings in cases.items()}
    if any(own.values()):
        parts += ["## Limiar's own measures", ABOUT_MEASURES]
        parts += [f"### {heading}\n\n{text}" for heading, text in own.items() if text]
    return "\n\n".join(parts)


def agree(
    name: str, ours: Rows, theirs: Rows, within: dict[str, float], share: float = 1
) -> None:
    """Checks that a share of the rows agree, to each column's relative tolerance."""

    def close(a: str, b: str, tolerance: float) -> bool:
        x, y = float(a or "nan"), float(b or "nan")
        return math.isclose(x, y, rel_tol=tolerance) or (
            math.isnan(x) and math.isnan(y)
        )

    if not ours or len(ours) != len(theirs):
        raise BenchError(f"{name} gave {len(theirs)} rows and Limiar {len(ours)}")
    different = [
        (our, their)
        for our, their in zip(ours, theirs, strict=True)
        if not all(close(our[key], their[key], within[key]) for key in within)
    ]
    if len(different) > (1 - share) * len(ours):
        our, their = different[0]
        raise BenchError(
            f"{name} and Limiar differ in {len(different)} of {len(ours)} rows, "
            f"first with {their} against {our}"
        )
