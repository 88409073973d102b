#!/usr/bin/env python3
"""Prints simulated counts of aphids, which grow logistically and are counted with error.

`plots` gives studies/chance/aphid-counts.csv, where growth follows the bundled weather.
`cages` gives benches/studies/cage-counts.csv, where each cage has a start of its own.
"""

import argparse
import csv
import math
import random
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

WEATHER = Path(__file__).resolve().parent.parent / "studies/field/simulated-weather.csv"
SEED = 1


def count(mean: float, dispersion: float, source: random.Random) -> int:
    """A negative binomial count from random(), which Python keeps between versions."""
    share = mean / (mean + dispersion)
    found, chance, left = 0, (1 - share) ** dispersion, source.random()
    while left > chance:
        left -= chance
        chance *= share * (found + dispersion) / (found + 1)
        found += 1
    return found


def logistic(start: float, capacity: float, growth: float) -> float:
    return capacity / (1 + (capacity / start - 1) * math.exp(-growth))


def degree_days(low: float, high: float, base: float) -> float:
    """The mean excess over the base of a sine between the day's two temperatures."""
    mean, half = (low + high) / 2, (high - low) / 2
    angle = math.asin(max(-1.0, min(1.0, (base - mean) / half)))
    return ((mean - base) * (math.pi / 2 - angle) + half * math.cos(angle)) / math.pi


def plots(source: random.Random) -> Iterator[str]:
    """Two plots in each of three years, counted weekly from 1 June."""
    with WEATHER.open(encoding="utf-8") as file:
        rows = csv.DictReader(line for line in file if not line.startswith("#"))
        heat = {
            row["date"]: degree_days(float(row["tmin"]), float(row["tmax"]), 10)
            for row in rows
        }
    yield "plot,year,date,aphids"
    for plot, year in enumerate([2016, 2016, 2017, 2017, 2018, 2018], 1):
        days = [date(year, 6, 1) + timedelta(day) for day in range(85)]
        for day in range(7, len(days), 7):
            total = sum(heat[str(earlier)] for earlier in days[:day])
            aphids = count(logistic(2, 1500, 0.012 * total), 10, source)
            yield f"{plot},{year},{days[day]},{aphids}"


def cages(source: random.Random) -> Iterator[str]:
    """Four cages, each counted 13 times."""
    yield "cage,day,aphids"
    for cage, start in enumerate([12, 18, 25, 35], 1):
        for day in (0, 1, 3, 5, 7, 10, 12, 14, 17, 19, 21, 24, 26):
            yield f"{cage},{day},{count(logistic(start, 1100, 0.26 * day), 13, source)}"


def main() -> None:
    tables = {"plots": plots, "cages": cages}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    print("# Simulated counts. They are of no real place.")
    for line in tables[parser.parse_args().table](random.Random(SEED)):
        print(line)


if __name__ == "__main__":
    main()
