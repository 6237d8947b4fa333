"""The benchmark's section on day-ahead prices: two districts, with a new table on each day of 2022.

DAY_AHEAD_PRICES holds the path of the hourly prices for 2021 and 2022, laid out as in examples/prices/day-ahead.csv.
"""

import json
import os
import pathlib
import sys
import tempfile

from districts import PLANNED_YEAR, PLANTS, REPLAYED, REPLAYED_YEAR, VARIABLE
from measure import BINARY, ours, peer, run, table

PRICES = "DAY_AHEAD_PRICES"
ZONE = "Europe/Berlin"


def on_market(path: str, prices: str, start_charge: float) -> None:
    """Gives a district's model the market's prices in place of its tariff."""
    model = pathlib.Path(path)
    lines = [line for line in model.read_text().splitlines() if not line.strip().startswith("cost =")]
    text = "\n".join(lines).replace('time = "h" }', 'time = "h", power = "kW" }')
    keys = f'start = {start_charge}\nprices = {json.dumps(prices)}\nzone = "{ZONE}"\nuntil = "{PLANNED_YEAR + 1}-01-01"'
    model.write_text(f"{text}\n[cost]\n{keys}\n")


def market() -> None:
    workbook, prices = (os.environ.get(name) for name in [VARIABLE, PRICES])
    if not workbook or not prices:
        print(f"Day-ahead prices are left out, for want of {VARIABLE} and {PRICES}.\n", file=sys.stderr)
        return
    bills, times = [], []
    with tempfile.TemporaryDirectory() as name:
        result, trace = f"{name}/result.json", f"{name}/trace.csv"
        for plant in PLANTS:
            model = plant.write(pathlib.Path(name), workbook, policy="levels")
            on_market(model, prices, plant.start_charge)
            run(BINARY, "solve", model, "--out", result)
            line = ["simulate", result, "--replay", workbook, "--prices", prices, *REPLAYED, "--json"]
            replayed = run(BINARY, *line)
            run(BINARY, *line, "--trace", trace)
            theirs = peer.__wrapped__("market", result, trace, prices, ZONE, str(REPLAYED_YEAR))
            tuned = ours.__wrapped__(f"tune {result} --prices {prices} --at {REPLAYED_YEAR}-03-01T14:00")

            found = json.loads(replayed.out)
            cost, bill, floor = (found[key]["approx"] for key in ["cost", "bill", "floor"])
            rivals = [found["fixed"]["cost"], found["baseline"]["cost"]]
            amounts = [f"{amount:.2f}" for amount in [cost, *rivals, bill, theirs["bill"], floor]]
            bills.append([plant.name, *amounts, found["violations"]])
            times.append([plant.name, tuned.seconds, replayed.seconds, theirs["seconds"]])
            times[-1].append(replayed.seconds / theirs["seconds"])
    heads = ["Plant", "Cost", "Fixed table", "Two thresholds", "Bill", "HiGHS's bill", "Floor", "Violations"]
    table(f"A day in {REPLAYED_YEAR}, beside HiGHS {theirs['version']}", heads, bills)
    table("Their times", ["Plant", "One `tune`, s", "The year's replay, s", "HiGHS, s", "Ratio"], times)


SECTIONS = [market]
