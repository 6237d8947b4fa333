"""The benchmark's sections on days of real size: the ladder, its growth, and its peers."""

import csv
import json
import math
import pathlib
import random
import re
import statistics
import tempfile
from fractions import Fraction

from measure import BINARY, figure, least_cost, ours, peer, run, served, table

FOLDER = pathlib.Path("examples/ladder")
TOLERANCE = "--tolerance 1%"


def rungs() -> list[dict[str, str]]:
    with open(FOLDER / "targets.tsv") as file:
        return list(csv.DictReader(file, ["model", "answer", "share", "value"], delimiter="\t"))[1:]


def gap(out: str) -> str:
    """How far a result's value is above its bound."""
    document = json.loads(out)
    if "value" not in document:
        return "no controller"
    value, bound = (document[key]["approx"] for key in ["value", "grid_bound"])
    return "exact" if document["status"] == "optimal" else f"{100 * (value - bound) / abs(value):.2f}%"


def ladder() -> None:
    unit = peer("z3", "examples/paper/c8_k2.smt2")["seconds"]
    rows = []
    for rung in rungs():
        line = f"solve {FOLDER / rung['model']} --json"
        mine = ours(line if rung["answer"] == "exact" else f"{line} {TOLERANCE}")
        value = json.loads(mine.out)["value"]["approx"]
        assert abs(value / float(rung["value"]) - 1) < 0.02, f"{rung['model']} gives {value}"
        early = run(BINARY, *line.split(), "--timeout", "5", codes=(0, 3))
        name = f"`{rung['model'].removesuffix('.toml')}`"
        timing = [mine.seconds, mine.seconds / unit, rung["share"], mine.megabytes]
        rows.append([name, f"{value:.6g}", gap(mine.out), *timing, gap(early.out)])
    header = ["Rung", "Value", "Gap", "s", "Share of z3", "Target", "MB", "Gap after 5 s"]
    table(f"The ladder; z3 took {figure(unit)} s on `c8_k2`", header, rows)

    rows = []
    for rung in (rung for rung in rungs() if rung["answer"] != "exact"):
        mine = ours(f"solve {FOLDER / rung['model']} --json")
        value = json.loads(mine.out)["value"]["approx"]
        rows.append([f"`{rung['model'].removesuffix('.toml')}`", f"{value:.6g}", mine.seconds, mine.seconds / unit])
    table("The last rungs with no tolerance", ["Rung", "Value", "s", "Share of z3"], rows)


def rough_day(folder: str, rung: str, segments: int, activations: int) -> str:
    """A rung's plant under two daily peaks, with each segment off by up to a fifth."""
    noise = random.Random(segments)

    def row(k: int) -> str:
        hour = 24 * (k + 0.5) / segments
        smooth = 95 + 110 * math.exp(-((hour - 8) ** 2) / 10) + 120 * math.exp(-((hour - 19) ** 2) / 14)
        return f'{{ until = "{24 * (k + 1)}/{segments}", rate = {smooth * noise.uniform(0.8, 1.2):.1f} }}'

    plant = (FOLDER / f"{rung}.toml").read_text().split("segments = [")[0]
    plant = re.sub(r"activations = \d+", f"activations = {activations}", plant)
    path = pathlib.Path(folder, f"{rung}-{segments}-{activations}.toml")
    path.write_text(f"{plant}segments = [{', '.join(map(row, range(segments)))}]\n")
    return f"solve {path} --json"


def rough() -> None:
    plants = {"Mean volume": "five-minute-12", "Bill": "quarter-6-tariff"}
    with tempfile.TemporaryDirectory() as folder:
        for title, sizes in [
            ("segments, with 6 activations", [(n, 6) for n in [24, 48, 96, 192, 384]]),
            ("activations, with 96 segments", [(96, k) for k in [3, 6, 12, 24]]),
        ]:
            rows: list[list[object]] = [[n if "segments," in title else k] for n, k in sizes]
            for rung in plants.values():
                seconds = [ours(rough_day(folder, rung, n, k)).seconds for n, k in sizes]
                for row, now, before in zip(rows, seconds, [None, *seconds]):
                    row += [now, now / before if before else ""]
            header = [cell for cost in plants for cell in [f"{cost}, s", "Ratio"]]
            table(f"Exact answers by {title}", [title.split(",")[0].capitalize(), *header], rows)

        rows = []
        for cost, rung in plants.items():
            line = rough_day(folder, rung, 2880, 12)
            early = run(BINARY, *line.split(), "--timeout", "5", codes=(0, 3))
            mine = ours(f"{line} {TOLERANCE}")
            rows.append([cost, early.seconds, gap(early.out), mine.seconds, gap(mine.out), mine.megabytes])
        table("2,880 segments, 12 activations", ["Cost", "`--timeout 5`, s", "Gap", f"`{TOLERANCE}`, s", "Gap", "MB"], rows)


def tariffs() -> None:
    rows = []
    for name in ["hour-6-spot", "quarter-6-tariff", "quarter-8-spot", "week-14"]:
        path = str(FOLDER / f"{name}.toml")
        best = json.loads(ours(f"solve {path} --json {TOLERANCE}").out)
        low, high = (best["interval"][end]["exact"] for end in ["low", "high"])
        mine = run(BINARY, "cell", path, low, high, "--json", codes=(0, 3))
        document = json.loads(mine.out)
        cost = float(least_cost(document, Fraction(low)))
        switches = document["controller"][0]["switches"]
        times = [str(float(Fraction(law["constant"]) + Fraction(law["slope"]) * Fraction(low))) for law in switches]
        for search, near in [("Whole", []), ("Within half an hour of our switches", times)]:
            theirs = peer("priced", path, low, high, low, *near)
            assert theirs["bound"] - 1e-4 <= cost <= theirs["value"] + 1e-4, f"{name}: {cost} against {theirs}"
            is_closed = theirs["value"] - theirs["bound"] < 1e-4
            found = f"{theirs['value']:.7g}" if theirs["value"] < 1e30 else "none"
            found += "" if is_closed else ", unproven"
            ratio = "" if near else f"{'' if is_closed else 'over '}{figure(theirs['seconds'] / mine.seconds)}"
            rows.append([f"`{name}`", f"{cost:.7g}", mine.seconds, theirs["name"], search, found, theirs["seconds"], ratio])
            if is_closed:
                break
    table("One start of the tariff rungs", ["Rung", "Bill", "s", "Peer", "Search", "Its bill", "Its s", "Ratio"], rows)


def workers() -> None:
    rows = []
    for rung, flags in [("quarter-8-spot", "--step 1"), ("quarter-8-spot", ""), ("five-minute-12", "")]:
        pairs = [[served(f"{FOLDER / rung}.toml {flags}", count)[0].seconds for count in [1, 2]] for _ in range(3)]
        one, two = map(statistics.median, zip(*pairs))
        rows.append([f"`{rung} {flags}".strip() + "`", one, two, one / two])
    table("Exact answers from workers of one thread, as medians of three", ["Rung", "One, s", "Two, s", "Times faster"], rows)


SECTIONS = [ladder, rough, tariffs, workers]
