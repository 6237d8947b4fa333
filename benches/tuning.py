"""The benchmark's sections on tuning levels."""

import csv
import json
import pathlib
import tempfile

from measure import BINARY, ours, peer, run, table

DISTRICT = pathlib.Path("examples/district.toml")
LOG = pathlib.Path("examples/demand/district.csv")
# The tuner makes so many passes on this plant, and the peer looks as many days ahead.
PASSES = 4


def district(folder: pathlib.Path, rows_an_hour: int, years: int) -> str:
    """The example under levels, on its log's first year repeated."""
    with LOG.open(newline="") as file:
        rates = [row[1] for row in csv.reader(file)][1 : 1 + 365 * 24]
    log = folder / f"{years}.csv"
    log.write_text("Hour,Flow (L/s)\n" + "".join(f"{hour},{rate}\n" for hour, rate in enumerate(rates * years)))
    lines = [line for line in DISTRICT.read_text().splitlines() if not line.startswith(("from =", "until ="))]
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
            rows.append([jobs, seconds, mine.seconds, theirs["seconds"], seconds / theirs["seconds"]])
        title = f"Tuning a district, beside quantecon {theirs['version']} on {theirs['states']:,} states"
        table(title, ["Threads", "Tuning, s", "Whole `solve`, s", "Peer, s", "Tuning's share"], rows)

        first = ours(f"solve {model} --jobs 2")
        rows = []
        for rows_an_hour, years in [(6, 1), (60, 1), (6, 10)]:
            mine = ours(f"solve {district(folder, rows_an_hour, years)} --jobs 2")
            ratios = [mine.stage("tuning") / first.stage("tuning"), mine.seconds / first.seconds]
            rows.append([f"{24 * rows_an_hour:,}", f"{365 * years:,}", *ratios, mine.megabytes])
        table("Growth of a tuning", ["Rows", "Days", "Tuning, ratio", "Whole `solve`, ratio", "MB"], rows)


SECTIONS = [tuning]
