"""The benchmark's sections. Run it through benches/run."""

import contextlib
import json
import math
import pathlib
import random
import subprocess
import sys
import tempfile
import time
from fractions import Fraction

from measure import BINARY, figure, ours, peak_megabytes, peer, run, table

OIL, OIL_3 = "solve examples/oil-pump.toml", "solve examples/oil-pump-3.toml"
TOWER, HOURLY = "solve examples/water-tower.toml --search pruned", "solve examples/hourly.toml"
STARTS = ["5.1", "5.7", "6.3", "6.9", "7.5"]


def z3(name):
    return peer("z3", f"examples/paper/{name}.smt2")


def elimination():
    rows = []
    for name in ["c8_k2", "c10_k2", "c8_k3", "c10_k3"]:
        mine, theirs = ours(f"qe examples/paper/{name}.smt2 --eliminate"), z3(name)
        ratio = theirs["seconds"] / mine.seconds
        rows.append([f"`{name}`", mine.seconds, theirs["seconds"], ratio, mine.megabytes, theirs["megabytes"]])
    table(f"Elimination, beside z3 {theirs['version']}", ["Formula", "s", "z3 s", "Times faster", "MB", "z3 MB"], rows)


def jobs():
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


def least_cost(document, v0):
    law = next(law for law in reversed(document["controller"]) if Fraction(law["from"]["exact"]) <= v0)
    return sum(Fraction(c) * v0**power for power, c in enumerate(law["cost"]))


def cell():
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


def profile(folder, name, rates):
    """The hourly model with other demand, in equal segments."""
    text = pathlib.Path("examples/hourly.toml").read_text()
    rows = ", ".join(f'{{ until = "{24 * (k + 1)}/{len(rates)}", rate = {rate} }}' for k, rate in enumerate(rates))
    path = pathlib.Path(folder, f"{name}.toml")
    path.write_text(f"{text[: text.index('segments')]}segments = [{rows}]\n[grid]\nstep = 20\n")
    return f"solve {path}"


def two_peaks(segments):
    def rate(hour):
        return round(90 + 290 * math.exp(-((hour - 8.5) ** 2) / 14) + 300 * math.exp(-((hour - 19) ** 2) / 18), 1)

    return [rate(24 * (k + 0.5) / segments) for k in range(segments)]


def growth():
    rows = []
    for step, mode in [("0.1", "exhaustive"), ("0.0315", "exhaustive"), ("0.001", "pruned"), ("0.0001", "pruned")]:
        mine = ours(OIL if step == "0.1" else f"{OIL} --step {step} --search {mode}")
        rows.append([step, mode, f"{mine.cells:,}", mine.seconds, mine.seconds / ours(OIL).seconds, mine.megabytes])
    table("Growth with cells", ["Step", "Search", "Cells", "s", "Ratio to the first", "MB"], rows)

    def cost(line):
        return f"{figure(ours(line).seconds)} s, {figure(ours(line).megabytes)} MB"

    with tempfile.TemporaryDirectory() as folder:
        models = [(f"{n} segments, two peaks", profile(folder, n, two_peaks(n))) for n in [6, 12, 24, 48]]
        models.append(("24 rates in random order", profile(folder, "rough", random.Random(1).sample(range(90, 400), 24))))
        rows = [[title, *(cost(f"{line} --search pruned --activations {k}") for k in [2, 3])] for title, line in models]
    table("Growth with segments, pruned", ["Demand", "2 activations", "3 activations"], rows)
    rows = [[k, *(cost(f"{HOURLY} --activations {k} --search {mode}") for mode in ["pruned", "exhaustive"])] for k in [2, 3, 4]]
    table("Growth with activations, on 24 hourly rates", ["Activations", "Pruned", "Exhaustive"], rows)


@contextlib.contextmanager
def started(*args, **options):
    process = subprocess.Popen([BINARY, *args], text=True, **options)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def served(step, workers):
    """Seconds of an exhaustive job on a fresh coordinator, its cells, and the coordinator's memory."""
    with contextlib.ExitStack() as stack:
        state = stack.enter_context(tempfile.TemporaryDirectory())
        flags = ["--listen", "127.0.0.1:0", "--state", state, "--log-format", "json"]
        coordinator = stack.enter_context(started("coordinator", *flags, stderr=subprocess.PIPE))
        at = ["--coordinator", json.loads(coordinator.stderr.readline())["grpc"]]
        for _ in range(workers):
            stack.enter_context(started("worker", "--jobs", "1", *at, stderr=subprocess.DEVNULL))
        time.sleep(0.2)
        job = run(BINARY, "submit", "examples/oil-pump.toml", "--step", step, "--search", "exhaustive", "--wait", *at)
        return [workers, f"{job.cells:,}", job.seconds, peak_megabytes(coordinator)]


def service():
    rows = [served("0.01", 2), served("0.005", 1), served("0.005", 2)]
    table("Workers of one thread", ["Workers", "Cells", "s", "Coordinator MB"], rows)
    print(f"Two workers are {rows[1][2] / rows[2][2]:.2f} times as fast as one.\n", flush=True)
    subprocess.run(["cargo", "bench", "--quiet", "--locked", "--bench", "coordinator"], check=True)


if __name__ == "__main__":
    sections = {section.__name__: section for section in [elimination, jobs, cell, growth, service]}
    if unknown := set(sys.argv[1:]) - set(sections):
        sys.exit(f"no section {unknown.pop()}; there are {', '.join(sections)}")
    for name in sys.argv[1:] or sections:
        sections[name]()
