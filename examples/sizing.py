"""Which tank and which pump cost least a year, for a district on day-ahead prices?

Run it with pumpsynth and pandas installed. The district and the prices of equipment are made up.
"""

from pathlib import Path

import pandas as pd

import pumpsynth

HERE = Path(__file__).parent
TANK_A_YEAR = 4.0  # For each m3.
PUMP_A_YEAR = 25.0  # For each kW.
PUMPS = {450: 78, 610: 110, 800: 150}  # m3/h: kW.

flow = pd.read_csv(HERE / "demand/district.csv", index_col=0, parse_dates=True)["Flow (L/s)"]
prices = pd.read_csv(HERE / "prices/day-ahead.csv", index_col=0, parse_dates=True)["Price (EUR/MWh)"]


def works(rate: int, volume: int = 4000) -> dict[str, object]:
    """The model, to be tuned on the demand of 2021 and on one winter's prices."""
    return {
        "name": "sizing",
        "units": {"volume": "m3", "time": "h", "power": "kW"},
        "tank": {"min": 0, "max": volume},
        "pump": {"rate": rate, "power": PUMPS[rate], "min_on": 0.5, "min_off": 0.5},
        "uncertainty": {"volume": 10, "time": 0.02, "clock": 1},
        "guard": {"factor": 1.25},
        "demand": {"log": flow, "until": "2022-01-01"},
        "cost": {"start": 1.1, "prices": prices, "zone": "Europe/Berlin", "until": "2022-04-01"},
    }


# A pump's power goes with its rate, so each pump has a sweep of its own.
sweeps = [pumpsynth.sweep(works(rate), {"tank.max": range(1000, 6001, 1000)}) for rate in PUMPS]
sizes = pd.concat([pd.DataFrame(points).assign(rate=rate) for rate, points in zip(PUMPS, sweeps)])
sizes["a year"] = 365 * sizes["value"] + TANK_A_YEAR * sizes["tank.max"] + PUMP_A_YEAR * sizes["rate"].map(PUMPS)
print(sizes.pivot(index="tank.max", columns="rate", values="a year").to_string(float_format="%.0f", na_rep="too small"))

best = sizes.sort_values("a year").iloc[0]
replay = pumpsynth.solve(works(best["rate"], best["tank.max"])).replay(flow, from_="2022-01-01")
print(f"Choose {best['tank.max']} m3 and {best['rate']} m3/h.")
print(f"On {replay.cycles} later days, that tank held from {replay.min:.0f} to {replay.max:.0f} m3.")
