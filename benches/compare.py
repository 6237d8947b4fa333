"""The benchmark's sections. Run it through benches/run."""

import json
import subprocess
import sys
from fractions import Fraction
from typing import Any

import districts
import history
import ladder
import logs
import market
import memory
import scripts
import sweeps
import tuning
from measure import BINARY, least_cost, ours, peer, run, served, table

OIL, OIL_3 = "solve examples/oil-pump.toml", "solve examples/oil-pump-3.toml"
TOWER, HOURLY = "solve examples/water-tower.toml --search pruned", "solve examples/hourly.toml"
STARTS = ["5.1", "5.7", "6.3", "6.9", "7.5"]


def z3(name: str) -> dict[str, Any]:
    return peer("z3", f"examples/paper/{name}.smt2")


def elimination() -> None:
    rows = []
    for name in ["c8_k2", "c10_k2", "c8_k3", "c10_k3"]:
        mine, theirs = ours(f"qe examples/paper/{name}.smt2 --eliminate"), z3(name)
        ratio = theirs["seconds"] / mine.seconds
        rows.append([f"`{name}`", mine.seconds, theirs["seconds"], ratio, mine.megabytes, theirs["megabytes"]])
    table(f"Elimination, beside z3 {theirs['version']}", ["Formula", "s", "z3 s", "Times faster", "MB", "z3 MB"], rows)


def jobs() -> None:
    rows = []
    for title, line, formula in [
        ("Oil pump, exhaustive", OIL, "c8_k2"),
        ("Three activations, exhaustive", OIL_3, "c8_k3"),
        ("Water tower, pruned", TOWER, "c8_k2"),
        ("The same, 3 activations", f"{TOWER} --activations 3", "c8_k2"),
        ("24 hourly rates, pruned", f"{HOURLY} --search pruned", "c8_k2"),
    ]:
        mine = ours(line)
        rows.append([title, mine.seconds, mine.megabytes, f"`{formula}`", z3(formula)["seconds"] / mine.seconds])
    table("Whole jobs", ["Job", "s", "MB", "z3 on", "Times faster"], rows)
    stages = ["stable set", "safe schedules and KKT", "cells", "winning cell"]
    rows = [[title, *map(ours(line).stage, stages)] for title, line in [("Oil pump", OIL), ("Three activations", OIL_3)]]
    table("Stages, in seconds over all threads", ["Job", *(stage[0].upper() + stage[1:] for stage in stages)], rows)


def cell() -> None:
    each = ours(OIL).stage("cells") / ours(OIL).cells
    exact = json.loads(run(BINARY, "cell", "examples/oil-pump.toml", STARTS[0], STARTS[-1], "--json").out)
    rows = [["pumpsynth", "Every start, exactly", each * 1000, 1]]
    for name in ["Gurobi", "SCIP"]:
        try:
            theirs = peer("miqp", name.lower(), "examples/oil-pump.toml", STARTS[0], STARTS[-1], *STARTS)
        except subprocess.CalledProcessError as refusal:
            rows.append([name, f"Did not run: {refusal.stderr.splitlines()[-1]}", "", ""])
            continue
        for v0, value in zip(STARTS, theirs["values"]):
            assert abs(value - least_cost(exact, Fraction(v0))) < 1e-4, f"{name} disagrees at {v0}: {value}"
        rows.append([f"{name} {theirs['version']}", "One start", theirs["seconds"] * 1000, theirs["seconds"] / each])
    table("One cell of the oil pump", ["Solver", "Answers", "Core ms", "Ratio"], rows)


def growth() -> None:
    rows = []
    for step, mode in [("0.1", "exhaustive"), ("0.0315", "exhaustive"), ("0.001", "pruned"), ("0.0001", "pruned")]:
        mine = ours(OIL if step == "0.1" else f"{OIL} --step {step} --search {mode}")
        rows.append([step, mode, f"{mine.cells:,}", mine.seconds, mine.seconds / ours(OIL).seconds, mine.megabytes])
    table("Growth with cells", ["Step", "Search", "Cells", "s", "Ratio to the first", "MB"], rows)


def exhaustive(step: str, workers: int) -> list[Any]:
    job, megabytes = served(f"examples/oil-pump.toml --step {step} --search exhaustive", workers)
    return [workers, f"{job.cells:,}", job.seconds, megabytes]


def service() -> None:
    rows = [exhaustive("0.01", 2), exhaustive("0.005", 1), exhaustive("0.005", 2)]
    table("Workers of one thread", ["Workers", "Cells", "s", "Coordinator MB"], rows)
    print(f"Two workers are {rows[1][2] / rows[2][2]:.2f} times as fast as one.\n", flush=True)
    subprocess.run(["cargo", "bench", "--quiet", "--locked", "--bench", "coordinator"], check=True)


if __name__ == "__main__":
    in_order = [*ladder.SECTIONS, *districts.SECTIONS, elimination, jobs, cell, growth, service, *history.SECTIONS]
    in_order += [*sweeps.SECTIONS, *tuning.SECTIONS, *market.SECTIONS, *scripts.SECTIONS]
    in_order += [*logs.SECTIONS, *memory.SECTIONS]
    sections = {section.__name__: section for section in in_order}
    if unknown := set(sys.argv[1:]) - set(sections):
        sys.exit(f"no section {unknown.pop()}; there are {', '.join(sections)}")
    for name in sys.argv[1:] or sections:
        sections[name]()
