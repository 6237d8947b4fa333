"""Prints district.csv: two years of hourly demand for a district that does not exist.

It has what makes real logs hard: weekends, seasons, spells of weather, gaps, and a burst main in the second year.
"""

import datetime
import math
import random
from collections.abc import Iterator

FIRST_DAY = datetime.date(2021, 1, 1)
DAYS = 730
# Litres a second in each hour of an ordinary day.
WEEKDAY = [52, 46, 44, 44, 46, 54, 76, 102, 100, 92, 88, 86, 88, 88, 82, 78, 80, 84, 92, 98, 94, 82, 72, 62]
WEEKEND = [56, 49, 45, 44, 45, 48, 56, 72, 92, 104, 104, 98, 96, 94, 86, 80, 80, 84, 90, 94, 90, 80, 72, 64]
HOTTEST_DAY = 200
BURST_DAY = datetime.date(2022, 3, 15)
BURST_FLOW = 24
# The share of days on which the meter misses some hours.
GAP_SHARE = 0.04


def rows(chance: random.Random) -> Iterator[str]:
    weather = 0.0
    for day in (FIRST_DAY + datetime.timedelta(days=count) for count in range(DAYS)):
        weather = 0.8 * weather + chance.uniform(-0.03, 0.03)
        season = 0.06 * math.cos(2 * math.pi * (day.timetuple().tm_yday - HOTTEST_DAY) / 365)
        gap_start = int(24 * chance.random())
        gap = range(gap_start, gap_start + 4) if chance.random() < GAP_SHARE else range(0)
        for hour, usual in enumerate(WEEKEND if day.weekday() >= 5 else WEEKDAY):
            flow = usual * (1 + season + weather + chance.uniform(-0.05, 0.05))
            if day == BURST_DAY:
                flow += BURST_FLOW
            cell = "" if hour in gap else f"{flow:.1f}"
            yield f"{day} {hour:02}:00,{cell}"


if __name__ == "__main__":
    print("Time,Flow (L/s)", *rows(random.Random(1)), sep="\n")
