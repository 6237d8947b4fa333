"""The peer for daily tuning: a linear programme in HiGHS, solved again every hour.

It knows what `tune` does: today's prices, tomorrow's from 14:00, and the demand of the days before. It keeps the
same reserve. But it may run at any flow, and pays for no start, so its bill is not one that a real pump gets.
"""

import csv
import datetime
import json
import time
import zoneinfo
from typing import Any

HOURS_AHEAD = 72
RECENT_DAYS = 7
PUBLISHED_AT = 14


def hourly_demand(trace: str, hours: int) -> list[float]:
    """What the replay drew in each hour, with its gaps filled in the same way."""
    with open(trace, newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["controller"] == "synthesised"]
    drawn = [0.0] * hours
    ends = [float(row["time"]) for row in rows[1:]] + [float(hours)]
    for row, until in zip(rows, ends):
        since = float(row["time"])
        for hour in range(int(since), min(hours, int(until) + 1)):
            drawn[hour] += float(row["demand"]) * max(0.0, min(until, hour + 1) - max(since, hour))
    return drawn


def recent_mean(values: list[float], known: int, hour: int) -> float:
    """The mean of the last days at the time of day of an hour, among the first `known` values."""
    latest = hour - 24 * ((hour - known) // 24 + 1)
    days = range(latest, max(-1, latest - 24 * RECENT_DAYS), -24)
    return sum(values[day] for day in days) / len(days)


def solve(result: str, trace: str, prices: str, zone: str, year: str) -> dict[str, Any]:
    """The mean daily bill over a year. The prices are hourly, in UTC and for a MWh."""
    import highspy
    import numpy

    with open(result) as file:
        document = json.load(file)
    with open(prices, newline="") as file:
        times, texts = zip(*list(csv.reader(file))[1:])
    local = zoneinfo.ZoneInfo(zone)
    clock = [datetime.datetime.fromisoformat(text).astimezone(local) for text in times]
    first = next(hour for hour, moment in enumerate(clock) if moment.year == int(year))
    hours = sum(moment.year == int(year) for moment in clock)
    price = [float(text) / 1000 for text in texts]
    rate, power = (float(document["model"]["pump"][key]) for key in ["rate", "power"])
    corners = document["guard"]["rested_low"]
    low_times, low_levels = ([corner[key]["approx"] for corner in corners] for key in ["time", "level"])
    high = document["guard"]["high"]["approx"]
    replayed = hourly_demand(trace, hours)
    # The week before the year is given that year's first, which favours the peer a little.
    before = 24 * RECENT_DAYS
    demand = replayed[:before] + replayed

    began = time.perf_counter()
    solver: Any = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    ahead = numpy.arange(HOURS_AHEAD, dtype=numpy.int32)
    solver.addVars(HOURS_AHEAD, numpy.zeros(HOURS_AHEAD), numpy.full(HOURS_AHEAD, rate))
    for count in range(1, HOURS_AHEAD + 1):
        solver.addRow(0.0, 0.0, count, ahead[:count], numpy.ones(count))
    volume, paid = (max(low_levels) + high) / 2, 0.0
    for hour in range(hours):
        now, of_day = first + hour, clock[first + hour].hour
        known = min(len(price), now - of_day + (48 if of_day >= PUBLISHED_AT else 24))
        costs = [price[at] if at < known else recent_mean(price, known, at) for at in range(now, now + HOURS_AHEAD)]
        expected = [recent_mean(demand, before + hour - of_day, before + hour + later) for later in range(HOURS_AHEAD)]
        left = volume - numpy.cumsum(expected)
        reserve = numpy.interp((of_day + ahead + 1) % 24, low_times, low_levels)
        least = numpy.minimum(reserve - left, rate * (ahead + 1))
        solver.changeColsCost(HOURS_AHEAD, ahead, numpy.array(costs))
        solver.changeRowsBounds(HOURS_AHEAD, ahead, least, numpy.maximum(high - left, 0.0))
        solver.run()
        # The same guard corrects the hour's flow for the true demand.
        drained = volume - demand[before + hour]
        flow = min(max(solver.getSolution().col_value[0], reserve[0] - drained), high - drained)
        flow = min(max(flow, 0.0), rate)
        volume = drained + flow
        paid += flow / rate * power * price[now]
    return {"bill": paid / hours * 24, "seconds": time.perf_counter() - began, "version": solver.version()}
