"""Prints tower-level.csv: three weeks of a tower's level and its pump's status, as a SCADA logs them.

The village does not exist. Its pump follows a level switch, and the sensor has half a centimetre of noise.
"""

import datetime
import random
from collections.abc import Iterator

FIRST_DAY = datetime.datetime(2024, 5, 6)
DAYS = 21
MINUTES_A_ROW = 15
# Cubic metres in each hour of an ordinary day.
DEMAND = [9, 8, 7, 7, 8, 12, 24, 34, 31, 26, 24, 23, 25, 24, 21, 20, 22, 26, 30, 32, 28, 22, 16, 12]
AREA = 80
PUMP_RATE = 72
START_LEVEL = 3.0
STOP_LEVEL = 4.6
NOISE = 0.005


def rows(chance: random.Random) -> Iterator[str]:
    level, runs, factor = 4.0, False, 1.0
    for minute in range(DAYS * 1440 + 1):
        time = FIRST_DAY + datetime.timedelta(minutes=minute)
        if minute % 1440 == 0:
            factor = chance.uniform(0.9, 1.1)
        if minute % MINUTES_A_ROW == 0:
            yield f"{time:%Y-%m-%d %H:%M},{chance.gauss(level, NOISE):.2f},{'ON' if runs else 'OFF'}"
        runs = level < (STOP_LEVEL if runs else START_LEVEL)
        level += (PUMP_RATE * runs - factor * DEMAND[time.hour]) / 60 / AREA


if __name__ == "__main__":
    print("Time,Level (m),Pump", *rows(random.Random(1)), sep="\n")
