#!/usr/bin/env python3
"""Prints the record of a released binary's results: scripts/record_results.py BINARY.

It runs each study in tests/released/studies, and keeps the header and a few rows of
each table. A study's comments may give its `Tolerance:`, and list as `Not recorded:`
the tables and columns that show how a method went about its work rather than a result.
"""

import csv
import re
import subprocess
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path

STUDIES = Path(__file__).resolve().parent.parent / "tests" / "released" / "studies"

# A hundred times the solver's own, so that another choice of steps passes.
TOLERANCE = "1e-6"
MOST_ROWS = 8


def setting(study: Path, name: str) -> list[str]:
    line = re.search(f"^# {name}: (.*)", study.read_text(), re.MULTILINE)
    return line[1].split() if line else []


def rounded(cell: str) -> str:
    is_decimal = re.fullmatch(r"-?\d+\.\d+(e-?\d+)?", cell)
    return f"{float(cell):.9g}" if is_decimal else cell


def record(study: Path, table: Path) -> None:
    def is_left_out(name: str) -> bool:
        patterns = ["message", *setting(study, "Not recorded")]
        return any(fnmatch(name, pattern) for pattern in patterns)

    with table.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    [tolerance] = setting(study, "Tolerance") or [TOLERANCE]
    count = "*" if is_left_out(table.name) else len(rows)
    print(f"\n{study.name} {table.name} rows={count} tolerance={tolerance}")
    out = csv.writer(sys.stdout, lineterminator="\n")
    out.writerow(["#", *header])
    if rows and count != "*":
        spread = {k * (len(rows) - 1) // (MOST_ROWS - 1) for k in range(MOST_ROWS)}
        for k in sorted(spread):
            cells = zip(header, rows[k], strict=True)
            kept = ("*" if is_left_out(name) else rounded(x) for name, x in cells)
            out.writerow([k + 1, *kept])


def main(binary: str) -> None:
    version = subprocess.check_output([binary, "--version"], text=True).strip()
    print(f"The results of {version}, by scripts/record_results.py. A * is anything.")
    for study in sorted(STUDIES.glob("*.toml")):
        with tempfile.TemporaryDirectory() as out:
            command = [binary, "run", str(study), "--out", out, "--no-figures"]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            for table in sorted(Path(out).glob("*.csv")):
                record(study, table)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
