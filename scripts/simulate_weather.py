#!/usr/bin/env python3
"""Prints the bundled weather, studies/field/simulated-weather.csv.

It is a temperate climate of no real place. A day's mean is a cosine over the year,
plus an offset for that year, plus spells of warm or cold days.
"""

import math
import random
from collections.abc import Iterator
from datetime import date, timedelta

SEED = 2000
YEARS = range(2000, 2021)

# All in degrees Celsius.
MEAN = 11.0
AMPLITUDE = 11.5
YEAR_SD = 0.8
SPELL_SD = 3.0
DAILY_RANGE = 11.0
DAILY_RANGE_SD = 2.5
LEAST_RANGE = 2.0

WARMEST_DAY = 201
# The correlation of one day's departure with that of the next.
PERSISTENCE = 0.7


def normal(source: random.Random) -> float:
    """By Box and Muller, since Python keeps only random() the same between versions."""
    radius = math.sqrt(-2 * math.log(1 - source.random()))
    return radius * math.cos(math.tau * source.random())


def days(year: int) -> Iterator[date]:
    day = date(year, 1, 1)
    while day.year == year:
        yield day
        day += timedelta(days=1)


def main() -> None:
    source = random.Random(SEED)
    spell = 0.0
    print(
        "# Simulated daily temperatures in degrees Celsius. They are of no real place."
    )
    print("date,tmin,tmax")
    for year in YEARS:
        offset = YEAR_SD * normal(source)
        for day in days(year):
            phase = math.tau * (day.timetuple().tm_yday - WARMEST_DAY) / 365.25
            shock = SPELL_SD * math.sqrt(1 - PERSISTENCE**2) * normal(source)
            spell = PERSISTENCE * spell + shock
            mean = MEAN + AMPLITUDE * math.cos(phase) + offset + spell
            half = max(DAILY_RANGE + DAILY_RANGE_SD * normal(source), LEAST_RANGE) / 2
            print(f"{day},{mean - half:z.1f},{mean + half:z.1f}")


if __name__ == "__main__":
    main()
