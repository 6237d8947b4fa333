"""One start of a model with a tariff, as a mixed-integer linear program for Gurobi or HiGHS.

It takes the keys that the ladder's models use, and a pump that always outruns the demand. The volume
then turns only at the switches. A switch is the time that each stretch has run before it, filled in
order by binaries.
"""

import itertools
import time
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

SECONDS = 90
# How far a switch may stray from a schedule that is given.
NEAR = 0.5
GUROBI_FREE_SIZE = 2000


@dataclass
class Builder:
    """What the two solvers have in common."""

    real: Callable[[float], Any]
    binary: Callable[[], Any]
    require: Callable[[Any], Any]


@dataclass
class Stretch:
    """Commanded times with one price, and one demand for a switch that slips late."""

    length: float
    price: float
    demand: float


def stretches(model: dict[str, Any], slip: Fraction) -> list[Stretch]:
    start = Fraction(model["cycle"]["start"])
    prices = [(Fraction(str(row["until"])), row["price"]) for row in model["cost"]["tariff"]]
    rates = [(Fraction(str(row["until"])), row["rate"]) for row in model["demand"]["segments"]]
    period = rates[-1][0]

    def at(rows: list[tuple[Fraction, float]], since_reading: Fraction) -> float:
        return next(value for until, value in rows if (start + since_reading) % period < until)

    cuts = {(until - start) % period for until, _ in prices} | {(until - start - slip) % period for until, _ in rates}
    pairs = itertools.pairwise(sorted(cuts | {Fraction(0), period}))
    return [Stretch(float(b - a), at(prices, a), at(rates, a + slip)) for a, b in pairs]


def state(model: dict[str, Any], numbers: list[float], builder: Builder) -> Any:
    """Adds the constraints, and returns the bill. The numbers are as for `solve`."""
    low, high, v0, *near = numbers
    pump, tank, errors = model["pump"], model["tank"], model["uncertainty"]
    flows = [pump["rate"] + side * errors.get("pump_rate", 0) for side in [-1, 1]]
    is_worst_case = errors.get("margin") == "worst-case"
    slip = errors["time"] if is_worst_case else 0
    margin = errors["volume"] + (0 if is_worst_case else 2 * pump["activations"] * flows[1] * errors["time"])
    day = stretches(model, Fraction(str(slip)))
    period = sum(stretch.length for stretch in day)
    assert all(stretch.demand + errors["demand_rate"] < flows[0] for stretch in day)

    def switch() -> list[Any]:
        parts = [builder.real(stretch.length) for stretch in day]
        for k in range(len(parts) - 1):
            passed = builder.binary()
            builder.require(parts[k] >= day[k].length * passed)
            builder.require(parts[k + 1] <= day[k + 1].length * passed)
        return parts

    def drawn(parts: list[Any], side: int) -> Any:
        error = side * errors["demand_rate"]
        return sum((stretch.demand + error) * part for stretch, part in zip(day, parts))

    def in_slip(side: int) -> float:
        return slip * (day[0].demand + side * errors["demand_rate"])

    lowest, highest = v0 - margin, v0 + margin
    last: Any = 0
    bill: Any = 0
    was_used: Any = 1
    for run in range(len(near) // 2 or pump["activations"]):
        on, off, used = switch(), switch(), builder.binary()
        for parts, given in zip([on, off], near[2 * run :]):
            builder.require(sum(parts) >= given - NEAR)
            builder.require(sum(parts) <= given + NEAR)
        running = sum(off) - sum(on)
        builder.require(used <= was_used)
        builder.require(sum(on) >= last + pump["min_off"] * used)
        builder.require(running >= pump["min_on"] * used)
        builder.require(running <= period * used)
        builder.require(lowest - drawn(on, 1) - in_slip(1) >= tank["min"])
        lowest = lowest + flows[0] * (running - 2 * slip * used)
        highest = highest + flows[1] * (running + 2 * slip * used)
        builder.require(highest - drawn(off, -1) - in_slip(-1) <= tank["max"])
        energy = sum(pump["power"] * stretch.price * (b - a) for stretch, a, b in zip(day, on, off))
        bill = bill + energy + model["cost"].get("start", 0) * used
        last, was_used = sum(off), used
    whole = [stretch.length for stretch in day]
    builder.require(last <= period - errors["time"])
    builder.require(lowest - drawn(whole, 1) >= low)
    builder.require(highest - drawn(whole, -1) <= high)
    return bill


def gurobi(model: dict[str, Any], numbers: list[float]) -> dict[str, Any]:
    import gurobipy

    settings = {"OutputFlag": 0, "Threads": 1, "MIPGap": 1e-9, "TimeLimit": SECONDS}
    solver = gurobipy.Model(env=gurobipy.Env(params=settings))
    builder = Builder(lambda top: solver.addVar(ub=top), lambda: solver.addVar(vtype="B"), solver.addConstr)
    solver.setObjective(state(model, numbers, builder))
    start = time.perf_counter()
    solver.optimize()
    seconds = time.perf_counter() - start
    name = "Gurobi " + ".".join(map(str, gurobipy.gurobi.version()))
    return {"name": name, "seconds": seconds, "value": solver.ObjVal, "bound": solver.ObjBound}


def highs(model: dict[str, Any], numbers: list[float]) -> dict[str, Any]:
    import highspy

    solver = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 1e-9, "time_limit": float(SECONDS)}.items():
        solver.setOptionValue(option, value)
    bill = state(model, numbers, Builder(lambda top: solver.addVariable(ub=top), solver.addBinary, solver.addConstr))
    start = time.perf_counter()
    solver.minimize(bill)
    seconds = time.perf_counter() - start
    info = solver.getInfo()
    value = min(info.objective_function_value, 1e30)
    return {"name": f"HiGHS {solver.version()}", "seconds": seconds, "value": value, "bound": info.mip_dual_bound}


def solve(path: str, *numbers: str) -> dict[str, Any]:
    """The numbers are L, U, the start, and perhaps switch times to stay near."""
    with open(path, "rb") as file:
        model = tomllib.load(file)
    size = 4 * model["pump"]["activations"] * (len(stretches(model, Fraction(0))) + 2)
    return (gurobi if size <= GUROBI_FREE_SIZE else highs)(model, [float(number) for number in numbers])
