"""Exported rules, pasted into a network file and run by the real engine from a Monday at 00:00.

Arguments: the network, a result, its rules, a scratch folder, the first volume, and a factor on each day's demand.
The network is `Net1`, or `epanet` or `swmm` for one made of the result's model: a vessel, a reservoir, and pumps
between them. The flows that the engine was given go to `flows.csv`, and what happened is printed as JSON, in cubic
metres, hours and kWh.
"""

import json
import math
import re
import sys
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import numpy as np

HOUR = 3_600
MONDAY = datetime(2024, 1, 1)
# The head against which the pumps work at the level zero. The engines take flows in litres a second.
LIFT = 30
LITRES = 1 / 3.6

network, result, rules, folder, first, *factors = sys.argv[1:]
model = json.loads(Path(result).read_text())["model"]
rules = Path(rules).read_text()
inp, rpt = f"{folder}/network.inp", f"{folder}/network.rpt"
hours = 24 * len(factors)
is_well = model["pump"].get("direction") == "out"


def numbers(given):
    return [float(Fraction(number)) for number in (given if isinstance(given, list) else [given])]


def by_volume(given, volume):
    values = numbers(given)
    return np.interp(volume, np.linspace(least, most, len(values)), values)


least, most = numbers([model["tank"]["min"], model["tank"]["max"]])
shape = model["tank"].get("shape") or [
    {"level": 0, "volume": 0},
    {"level": 100, "volume": 100 * Fraction(model["tank"]["area"])},
]
levels, volumes = (numbers([row[key] for row in shape]) for key in ["level", "volume"])
duty = model["pump"].get("count", 1) - model["pump"].get("standby", 0)
pumps = [f"Pump{number + 1}" for number in range(duty)]
vessel = "Well1" if is_well else "Tank1"
first_level = np.interp(float(first), volumes, levels)
segments = model["demand"]["segments"]
usual = [next(numbers(row["rate"])[0] for row in segments if hour < Fraction(row["until"])) for hour in range(24)]
flows = [float(factor) * flow for factor in factors for flow in usual]


def of_stage(key, running, volume):
    """The `rate` or the `power` of so many pumps."""
    if running and "stages" in model["pump"]:
        return by_volume(model["pump"]["stages"][running - 1][key], volume)
    return running and running * by_volume(model["pump"][key], volume)


def pump_curve(index):
    """Flows against heads, from the highest head down. Each pump gives what its stage adds to the one before."""
    points = []
    for volume in np.linspace(least, most, 8):
        level = np.interp(volume, volumes, levels)
        flow = of_stage("rate", index + 1, volume) - of_stage("rate", index, volume)
        points.append((LIFT - level if is_well else LIFT + level, flow * LITRES))
    points.sort(reverse=True)
    return [(points[0][0] + LIFT, 0), *points, (0, 1.5 * points[-1][1])]


def lines(rows):
    return "\n".join(" ".join(map(str, row)) for row in rows)


def epanet_station():
    ends = f"{vessel} Outside" if is_well else f"Outside {vessel}"
    return f"""
[JUNCTIONS]
Town 0 {-LITRES if is_well else LITRES} Flows
[RESERVOIRS]
Outside {100 + LIFT if is_well else 100 - LIFT}
[TANKS]
{vessel} 100 {first_level} 0 {levels[-1]} 1 0 Shape
[PIPES]
Main {vessel} Town 10 1000 130
[PUMPS]
{lines((pump, ends, "HEAD", pump) for pump in pumps)}
[STATUS]
{lines((pump, "CLOSED") for pump in pumps)}
[CURVES]
{lines(("Shape", *row) for row in zip(levels, volumes))}
{lines((pump, flow, head) for index, pump in enumerate(pumps) for head, flow in pump_curve(index))}
[PATTERNS]
{lines(("Flows", flow) for flow in flows)}
[TIMES]
Duration {hours}
Hydraulic Timestep 0:05
[OPTIONS]
Units LPS
[END]
"""


def net1():
    """As wntr ships it, in feet, but for its controls, its duration, its first level and its days' demand."""
    import wntr

    text = (Path(wntr.__file__).parent / "library/networks/Net1.inp").read_text()
    text = re.sub(r"(?m)^ LINK 9 .*$", "", text)
    text = re.sub(r"(?m)^( 2\s+850\s+)120", rf"\g<1>{first_level / 0.3048}", text)
    # Its junctions draw 1100 gallons a minute in all, times a pattern of two hours a step.
    pattern = lines((1, flow / (1100 * 0.22712470704)) for flow in flows[::2])
    text = re.sub(r"(?s)\[PATTERNS\].*?\[", f"[PATTERNS]\n{pattern}\n[", text)
    return text.replace("[END]", f"[TIMES]\nDuration {hours}\n[STATUS]\n9 CLOSED\n[END]")


def run_epanet(text, tank_id, pump_ids, metres):
    """Yields the second, the volume, which pumps are on from then, and their power if the engine knows it."""
    from wntr.epanet.toolkit import ENepanet
    from wntr.epanet.util import EN

    Path(inp).write_text(text.replace("[END]", rules + "[END]"))
    engine = ENepanet()
    engine.ENopen(inp, rpt, "")
    tank = engine.ENgetnodeindex(tank_id)
    links = [engine.ENgetlinkindex(pump) for pump in pump_ids]
    engine.ENopenH()
    engine.ENinitH(0)
    step = 1
    while step:
        second = engine.ENrunH()
        level = engine.ENgetnodevalue(tank, EN.HEAD) - engine.ENgetnodevalue(tank, EN.ELEVATION)
        are_on = [engine.ENgetlinkvalue(link, EN.STATUS) > 0 for link in links]
        power = engine.ENgetlinkvalue(links[0], EN.ENERGY) if network == "Net1" else None
        yield second, np.interp(level * metres, levels, volumes), are_on, power
        step = engine.ENnextH()
    assert not engine.errcodelist, engine.errcodelist
    engine.ENcloseH()
    engine.ENclose()


def swmm_station():
    ends = f"{vessel} Outside" if is_well else f"Outside {vessel}"
    # SWMM joins areas by straight lines, so each change of area takes a millimetre.
    areas = []
    for (low, below), (high, above) in pairwise(zip(levels, volumes)):
        areas += [(level, (above - below) / (high - low)) for level in [low, high - 0.001]]
    curves = [("Shape", "STORAGE", areas)]
    curves += [(pump, "PUMP3", pump_curve(index)[::-1]) for index, pump in enumerate(pumps)]
    inflows = [
        ("Flows", time, flow * (LITRES if is_well else -LITRES))
        for hour, flow in enumerate(flows)
        for time in [f"{hour}:00:00", f"{hour}:59:59"]
    ]
    return f"""
[OPTIONS]
FLOW_UNITS LPS
FLOW_ROUTING DYNWAVE
START_DATE {MONDAY:%m/%d/%Y}
END_DATE {MONDAY + timedelta(hours=hours):%m/%d/%Y}
ROUTING_STEP 30
[STORAGE]
{vessel} 100 {levels[-1]} {first_level} TABULAR Shape 0 0
Outside {90 + LIFT if is_well else 90 - LIFT} 20 10 FUNCTIONAL 0 0 1e9 0 0
[OUTFALLS]
Sea 0 FREE
[WEIRS]
Spill Outside Sea TRANSVERSE 19 1.8
[XSECTIONS]
Spill RECT_OPEN 1 1 0 0
[PUMPS]
{lines((pump, ends, pump, "OFF 0 0") for pump in pumps)}
[CURVES]
{lines((name, "" if at else kind, *point) for name, kind, points in curves for at, point in enumerate(points))}
[TIMESERIES]
{lines(inflows)}
[INFLOWS]
{vessel} FLOW Flows
"""


def run_swmm(text):
    """Yields the same as `run_epanet`."""
    from pyswmm import Links, Nodes, Simulation

    Path(inp).write_text(text + rules)
    with Simulation(inp, rpt) as simulation:
        node = Nodes(simulation)[vessel]
        links = [Links(simulation)[pump] for pump in pumps]
        second, volume = 0, float(first)
        for _ in simulation:
            # A setting is that of the step which has just ended.
            yield second, volume, [link.current_setting > 0 for link in links], None
            second, volume = round((simulation.current_time - MONDAY).total_seconds()), node.volume
    assert "WARNING" not in Path(rpt).read_text(), Path(rpt).read_text()


if network == "Net1":
    steps = list(run_epanet(net1(), "2", ["9"], 0.3048))
elif network == "epanet":
    steps = list(run_epanet(epanet_station(), vessel, pumps, 1))
else:
    steps = list(run_swmm(swmm_station()))
assert steps[-1][0] > (hours - 0.1) * HOUR, f"the engine stopped at {steps[-1][0]} s"

energy = [0.0] * hours
switched = {}
starts = 0
shortest = {"shortest_run": math.inf, "shortest_rest": math.inf}
for (second, volume, were_on, power), (until, _, are_on, _) in pairwise(steps):
    power = of_stage("power", sum(were_on), volume) if power is None else power
    energy[second // HOUR] += power * (until - second) / HOUR
    for pump, (was_on, is_on) in enumerate(zip(were_on, are_on)):
        if was_on != is_on:
            kind = "shortest_run" if was_on else "shortest_rest"
            shortest[kind] = min(shortest[kind], (until - switched.get(pump, -math.inf)) / HOUR)
            switched[pump] = until
            starts += is_on

log = [f"{MONDAY + timedelta(hours=hour):%Y-%m-%d %H:%M},{flow}" for hour, flow in enumerate(flows)]
Path(f"{folder}/flows.csv").write_text("\n".join(["Time,Flow (m3/h)", *log, ""]))
seconds, seen, _, _ = zip(*steps)
on_the_hour = list(np.interp(np.arange(hours) * HOUR, seconds, seen))
figures = {"energy": energy, "starts": starts, "min": min(seen), "max": max(seen), "on_the_hour": on_the_hour}
print(json.dumps(figures | shortest))
