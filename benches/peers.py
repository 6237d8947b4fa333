"""The peers' side of the benchmark. Each command prints one JSON object, and runs on one thread.

Only solving is timed: not Python's start, parsing, or building the model.
"""

import itertools
import json
import sys
import time
import tomllib
from collections.abc import Callable
from typing import Any

import market_peer
import priced_peer
import tuning_peer

# A peer's variable, expression or constraint.
Term = Any
# A function that solves, one that then gives the value, and the peer's version.
Prepared = tuple[Callable[[], None], Callable[[], float], str]


def z3_qe2(script: str) -> dict[str, Any]:
    import z3

    goal = z3.Goal()
    goal.add(z3.parse_smt2_file(script))
    start = time.perf_counter()
    z3.Tactic("qe2")(goal)
    return {"seconds": time.perf_counter() - start, "version": z3.get_version_string()}


def one_start(
    model: dict[str, Any],
    cell_and_start: tuple[float, float, float],
    real: Callable[[float], Term],
    binary: Callable[[], Term],
    require: Callable[[Term], object],
) -> Term:
    """States one start's schedule, with every run in use, and returns its mean volume.

    A switch is the time that each segment has run before it, filled in order by binaries.
    """
    low, high, v0 = cell_and_start
    pump, tank, errors = model["pump"], model["tank"], model["uncertainty"]
    ends = [segment["until"] for segment in model["demand"]["segments"]]
    rates = [segment["rate"] for segment in model["demand"]["segments"]]
    lengths = [b - a for a, b in itertools.pairwise([0, *ends])]
    margin, period = errors["margin"], ends[-1]

    def switch() -> tuple[Term, list[Term]]:
        parts = [real(length) for length in lengths]
        for k in range(len(parts) - 1):
            passed = binary()
            require(parts[k] >= lengths[k] * passed)
            require(parts[k + 1] <= lengths[k + 1] * passed)
        at = real(period)
        require(at == sum(parts))
        return at, parts

    def stays_within(delivered: Term, parts: list[Term], least: float, most: float) -> None:
        def drawn(side: int) -> Term:
            return sum(max(0, r + side * errors["demand_rate"]) * p for r, p in zip(rates, parts) if r)

        require(v0 + delivered - drawn(1) >= least + margin)
        require(v0 + delivered - drawn(-1) <= most - margin)

    runs = [(switch(), switch()) for _ in range(pump["activations"])]
    last, delivered = 0, 0
    for (on, before_on), (off, before_off) in runs:
        require(on >= last + pump["min_off"])
        require(off >= on + pump["min_on"])
        stays_within(delivered, before_on, tank["min"], tank["max"])
        last, delivered = off, delivered + pump["rate"] * (off - on)
        stays_within(delivered, before_off, tank["min"], tank["max"])
    for count in range(1, len(ends)):
        running = sum(sum(off[:count]) - sum(on[:count]) for (_, on), (_, off) in runs)
        stays_within(pump["rate"] * running, lengths[:count], tank["min"], tank["max"])
    stays_within(delivered, lengths, low, high)
    used = sum(r * n * (period - end + n / 2) for r, n, end in zip(rates, lengths, ends))
    pumped = sum(pump["rate"] * (off - on) * (period - 0.5 * (on + off)) for (on, _), (off, _) in runs)
    return v0 + (pumped - used) * (1 / period)


def gurobi(model: dict[str, Any], cell_and_start: tuple[float, float, float]) -> Prepared:
    import gurobipy

    solver = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": 1e-9}))
    variables = (lambda top: solver.addVar(ub=top), lambda: solver.addVar(vtype="B"))
    solver.setObjective(one_start(model, cell_and_start, *variables, solver.addConstr))
    return solver.optimize, lambda: solver.ObjVal, ".".join(map(str, gurobipy.gurobi.version()))


def scip(model: dict[str, Any], cell_and_start: tuple[float, float, float]) -> Prepared:
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    variables = (lambda top: solver.addVar(ub=top), lambda: solver.addVar(vtype="B"))
    cost = solver.addVar(lb=None)
    solver.addCons(cost >= one_start(model, cell_and_start, *variables, solver.addCons))
    solver.setObjective(cost)
    return solver.optimize, solver.getObjVal, str(solver.version())


def miqp(peer: str, path: str, low: str, high: str, *starts: str) -> dict[str, Any]:
    with open(path, "rb") as file:
        model = tomllib.load(file)
    prepare = {"gurobi": gurobi, "scip": scip}[peer]
    seconds = 0.0
    values = []
    for v0 in starts:
        solve, value, version = prepare(model, (float(low), float(high), float(v0)))
        start = time.perf_counter()
        solve()
        seconds += time.perf_counter() - start
        values.append(value())
    return {"seconds": seconds / len(starts), "values": values, "version": version}


def quadratic(path: str) -> dict[str, float]:
    """Gurobi on a box cut by linear constraints, with any quadratic cost."""
    import gurobipy

    with open(path) as file:
        problem = json.load(file)
    solver = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": 1e-6}))
    point = [solver.addVar(lb=-problem["reach"], ub=problem["reach"]) for _ in problem["linear"]]

    def form(coefficients: list[int]) -> gurobipy.LinExpr:
        return gurobipy.LinExpr(coefficients, point)

    for row, limit in zip(problem["rows"], problem["limits"]):
        solver.addConstr(form(row) <= limit)
    solver.setObjective(form(problem["linear"]) + sum(x * form(row) for x, row in zip(point, problem["products"])))
    start = time.perf_counter()
    solver.optimize()
    return {"seconds": time.perf_counter() - start, "value": solver.ObjVal}


if __name__ == "__main__":
    commands: dict[str, Callable[..., object]] = {
        "z3": z3_qe2,
        "miqp": miqp,
        "priced": priced_peer.solve,
        "quadratic": quadratic,
        "market": market_peer.solve,
        "dp": tuning_peer.solve,
    }
    print(json.dumps(commands[sys.argv[1]](*sys.argv[2:])))
