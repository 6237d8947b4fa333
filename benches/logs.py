"""The benchmark's section on long logs. Run by itself on a log, it is the peer: Python's `csv` module."""

import collections
import csv
import datetime
import json
import pathlib
import sys
import tempfile

from measure import BINARY, run, table

ROWS = 5_000_000
MINUTES_A_DAY = 1440
FIRST_DAY = datetime.date(2010, 1, 1)
MODEL = """units = { volume = "m3", time = "h" }
tank = { min = 0, max = 4000 }
pump = { rate = 600, activations = 2, min_on = 1, min_off = 1 }
demand = { log = "log.csv", period = 24 }
"""
FORMS = {
    "ISO dates, commas": ("Time,Flow (L/s)", "%Y-%m-%d", ","),
    "Day first, decimal commas": ("Zeit;Durchfluss (L/s)", "%d.%m.%Y", ";"),
}


def write_log(path: pathlib.Path, header: str, date_form: str, separator: str) -> None:
    """A row a minute."""
    clocks = [f"{minute // 60:02}:{minute % 60:02}:00" for minute in range(MINUTES_A_DAY)]
    mark = "," if separator == ";" else "."
    with path.open("w") as log:
        print(header, file=log)
        for first in range(0, ROWS, MINUTES_A_DAY):
            date = (FIRST_DAY + datetime.timedelta(minutes=first)).strftime(date_form)
            for row, clock in zip(range(first, ROWS), clocks):
                log.write(f"{date} {clock}{separator}{40 + row % 37}{mark}{row % 97:02}\n")


def mean_day(path: str, separator: str) -> float:
    """The cubic metres of a mean whole day. It is told the file's form, and parses and checks no times."""
    rates: dict[str, float] = collections.defaultdict(float)
    with open(path, newline="") as log:
        rows = csv.reader(log, delimiter=separator)
        next(rows)
        for time, rate in rows:
            rates[time[:10]] += float(rate.replace(",", "."))
    whole = list(rates.values())[: ROWS // MINUTES_A_DAY]
    return sum(whole) / len(whole) * 60 / 1000


def logs() -> None:
    rows = []
    for title, (header, date_form, separator) in FORMS.items():
        with tempfile.TemporaryDirectory() as name:
            log = pathlib.Path(name, "log.csv")
            write_log(log, header, date_form, separator)
            model = log.with_name("model.toml")
            model.write_text(MODEL)
            mine = run(BINARY, "demand", model, "--json")
            theirs = run(sys.executable, __file__, log, separator)
            total = json.loads(mine.out)["total"]["approx"]
            assert abs(total / float(theirs.out) - 1) < 1e-4, f"the peer has {theirs.out}, not {total}"
            ratio = mine.seconds / theirs.seconds
            rows.append([title, log.stat().st_size / 2**20, mine.seconds, mine.megabytes, theirs.seconds, ratio])
    header_row = ["Log", "File MB", "s", "Peak MB", "Python `csv` s", "Times as long"]
    table(f"A log of {ROWS:,} rows becomes a band", header_row, rows)


SECTIONS = [logs]

if __name__ == "__main__":
    print(mean_day(sys.argv[1], sys.argv[2]))
