"""The benchmark's sections on tuning levels."""

import csv
import json
import pathlib
import re
import subprocess
import tempfile

from measure import BINARY, figure, ours, peer, run, table

DISTRICT = pathlib.Path("examples/district.toml")
LOG = pathlib.Path("examples/demand/district.csv")
# The tuner makes so many passes on this plant, and the peer looks as many days ahead.
PASSES = 4
# Rows in an hour, and years.
SIZES = [(6, 1), (60, 1), (6, 10)]
ROUNDS = 5
# So many days make what the tank holds at first and at last count for little.
REPEATS = 1000


def district(folder: pathlib.Path, rows_an_hour: int, years: int) -> str:
    """The example under levels, on its log's first year repeated."""
    with LOG.open(newline="") as file:
        rates = [row[1] for row in csv.reader(file)][1 : 1 + 365 * 24]
    log = folder / f"{years}.csv"
    log.write_text("Hour,Flow (L/s)\n" + "".join(f"{hour},{rate}\n" for hour, rate in enumerate(rates * years)))
    unwanted = ("from =", "until =", "activations =")
    lines = [line for line in DISTRICT.read_text().splitlines() if not line.startswith(unwanted)]
    text = "\n".join(lines).replace('"demand/district.csv"', json.dumps(str(log)))
    model = folder / f"{rows_an_hour}-{years}.toml"
    model.write_text(f'{text}\n[control]\npolicy = "levels"\nstep = "1/{rows_an_hour}"\n')
    return str(model)


def tuning() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        model, result = district(folder, 6, 1), str(folder / "result.json")
        run(BINARY, "solve", model, "--out", result)
        theirs = peer("dp", result, str(PASSES))
        rows = []
        for jobs in [1, 2]:
            mine = ours(f"solve {model} --jobs {jobs}")
            seconds = mine.stage("tuning")
            rows.append([jobs, seconds, mine.seconds, seconds / theirs["whole"], seconds / theirs["by_row"]])
        title = f"Tuning a district, beside quantecon {theirs['version']} on {theirs['states']:,} states"
        title += f", which took {figure(theirs['whole'])} s whole and {figure(theirs['by_row'])} s by row"
        table(title, ["Threads", "Tuning, s", "Whole `solve`, s", "Share of whole", "Share of by row"], rows)

        growth(folder)


def growth(folder: pathlib.Path) -> None:
    """The sizes take turns, and each one's best time counts, so that the machine's drift cancels."""
    models = [district(folder, *size) for size in SIZES]
    rounds = [[run(BINARY, "solve", model, "--jobs", "1") for model in models] for _ in range(ROUNDS)]
    best = [min(runs, key=lambda each: each.stage("tuning")) for runs in zip(*rounds)]
    rows = []
    for (rows_an_hour, years), mine in zip(SIZES, best):
        seconds = mine.stage("tuning")
        ratios = [seconds / best[0].stage("tuning"), mine.seconds / best[0].seconds]
        rows.append([f"{24 * rows_an_hour:,}", f"{365 * years:,}", seconds, *ratios, mine.megabytes])
    table("Growth on one thread", ["Rows", "Days", "Tuning, s", "Ratio", "Whole `solve`, ratio", "MB"], rows)


def stations() -> None:
    """Each day of Simple FSD, repeated with no errors. The published cost is in the model's opening comment."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        result = f"{folder}/result.json"
        for model in sorted(pathlib.Path("examples/fsd").glob("*.toml")):
            published = float(re.findall(r"published cost is ([\d.]+\d)", model.read_text())[0])
            seconds = run(BINARY, "solve", str(model), "--out", result).seconds
            line = [BINARY, "simulate", result, "--noise", "none", "--cycles", str(REPEATS), "--json"]
            figures = json.loads(subprocess.run(line, check=True, capture_output=True).stdout)
            bill = figures["bill"]["approx"]
            shortest = min(pump["shortest_run"] for pump in figures["pumps"])
            starts = figures["starts"] / REPEATS
            rows.append([model.stem, f"{bill:.2f}", f"{published:.1f}", bill / published, starts, shortest, seconds])
    table("Simple FSD", ["Day", "Bill", "Published", "Ratio", "Starts", "Shortest run, h", "`solve`, s"], rows)


SECTIONS = [tuning, stations]
