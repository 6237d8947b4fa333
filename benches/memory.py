"""The benchmark's section on jobs that need more memory or time than they are given."""

import contextlib
import json
import os
import pathlib
import random
import re
import subprocess
import tempfile
import time

from measure import BINARY, peak_megabytes, started, table

LIMIT = 90
# No process may pass its limit by more than this factor.
MOST_OVERSHOOT = 1.25
# It ends the jobs that fit but would take long.
PATIENCE = 20
TIMEOUT = 3


def zigzag(segments: int) -> str:
    rows = ",\n".join(f"{{ until = {k + 1}, rate = {1 + k % 7} }}" for k in range(segments))
    pump = "pump = { rate = 9, activations = 24, min_on = 1, min_off = 1 }"
    return f"tank = {{ min = 0, max = 900 }}\n{pump}\ndemand.segments = [{rows}]\n"


def spot_day(prices: int) -> str:
    """A day whose demand and price both change so many times."""
    noise = random.Random(prices)

    def rows(key: str, least: float, most: float) -> str:
        ends = (f'until = "{24 * (k + 1)}/{prices}"' for k in range(prices))
        return ",\n".join(f"{{ {end}, {key} = {noise.uniform(least, most):.5f} }}" for end in ends)

    return f"""tank = {{ min = 0, max = 1100 }}
pump = {{ rate = 340, power = 50, activations = 12, min_on = 0.5, min_off = 0.25 }}
grid.step = 10
cost.tariff = [{rows("price", 0.05, 0.3)}]
demand.segments = [{rows("rate", 80, 220)}]
"""


def long_script(clauses: int) -> str:
    """Megabytes of small assertions."""
    lines = (f"(assert (or (<= (+ x (* {k} y)) {k}) (<= y (* {k} x))))\n" for k in range(clauses))
    box = "(assert (<= 0 x 1))(assert (<= 0 y 1))"
    return f"(declare-const x Real)(declare-const y Real){box}{''.join(lines)}"


def jobs(folder: pathlib.Path) -> dict[str, list[str]]:
    """Command lines, by the name of their row."""

    def file(name: str, text: str) -> str:
        (folder / name).write_text(text)
        return str(folder / name)

    rough = file("rough.toml", zigzag(173))
    starts = file("starts.toml", zigzag(10_000) + 'cycle = { start = "best", step = 35 }\n')
    spot = file("spot.toml", spot_day(2880))
    encoded = subprocess.run([BINARY, "encode", rough, "--activations", "6"], check=True, capture_output=True)
    oil = pathlib.Path("examples/oil-pump.toml").read_text()
    listed = file("listed.toml", re.sub(r"activations = \d+", "activations = 4", oil))
    return {
        "173 segments, 24 activations": ["solve", rough],
        "The same, pruned": ["solve", rough, "--search", "pruned"],
        "The same, exhaustive": ["solve", rough, "--search", "exhaustive"],
        "10,000 segments, 286 starts": ["solve", starts],
        "2,880 prices": ["solve", spot],
        "The same, exhaustive ": ["solve", spot, "--search", "exhaustive"],
        "The oil pump, 4 activations, exhaustive": ["solve", listed, "--search", "exhaustive"],
        "The oil pump, step 0.000001": ["solve", "examples/oil-pump.toml", "--step", "0.000001"],
        "`optimize`, 173 segments, 6 activations": ["optimize", file("encoded.smt2", encoded.stdout.decode())],
        "`optimize`, 100,000 clauses": ["optimize", file("long.smt2", long_script(100_000) + "(minimize x)")],
        "`qe`, 100,000 clauses": ["qe", file("check.smt2", long_script(100_000) + "(check-sat)")],
    }


def watched(line: list[str]) -> tuple[str, float, float]:
    """What ended a command, its seconds, and the kernel's figure for its peak, which no sampling can miss."""
    with tempfile.TemporaryFile("w+") as out:
        start = time.perf_counter()
        process = subprocess.Popen([BINARY, *line], stdout=out, stderr=out)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        text = out.read()
    assert process.returncode in (0, 3), f"{line} ended with {process.returncode}: {text[:1000]}"
    limit = re.search(r"the (memory limit|timeout)", text)
    return limit[1] if limit else "answer", seconds, usage.ru_maxrss / 1024


def alone(lines: dict[str, list[str]]) -> None:
    rows = []
    for name, line in lines.items():
        is_search = line[0] != "qe"
        flags = ["--jobs", "1", "--timeout", str(PATIENCE)] if is_search else []
        end, _, megabytes = watched([*line, *flags, "--memory-limit", str(LIMIT)])
        assert megabytes <= MOST_OVERSHOOT * LIMIT, f"{name} took {megabytes} MB"
        seconds = watched([*line, "--timeout", str(TIMEOUT)])[1] if is_search else ""
        rows.append([name.strip(), end, megabytes, megabytes / LIMIT, seconds])
    header = ["Job", "Ended by", "Peak MB", "Share of the limit", f"`--timeout {TIMEOUT}` instead, s"]
    table(f"Large jobs under `--jobs 1 --memory-limit {LIMIT}`", header, rows)


def stop_together(model: str, at: list[str]) -> None:
    """Eight jobs whose answers are all due at the same moment."""
    due = time.perf_counter() + PATIENCE

    def submit() -> str:
        left = f"{max(due - time.perf_counter(), 1):.3f}"
        line = [BINARY, "submit", model, "--timeout", left, *at]
        return subprocess.run(line, check=True, capture_output=True, text=True).stdout.strip()

    for job in [submit() for _ in range(8)]:
        watched(["result", job, "--wait", *at])


def in_service(lines: dict[str, list[str]], folder: pathlib.Path) -> None:
    limit = ["--memory-limit", str(LIMIT)]
    flags = ["--listen", "127.0.0.1:0", "--state", str(folder / "state"), "--log-format", "json", *limit]
    with contextlib.ExitStack() as stack:
        log = stack.enter_context(open(folder / "log", "w"))
        coordinator = stack.enter_context(started("coordinator", *flags, stderr=log.fileno()))
        while not (address := re.search(r'"grpc":"(.*?)"', (folder / "log").read_text())):
            assert coordinator.poll() is None, "the coordinator did not start"
            time.sleep(0.05)
        at = ["--coordinator", address[1]]
        stop_together(lines["2,880 prices"][1], at)
        worker = stack.enter_context(started("worker", "--jobs", "2", *limit, *at, stderr=subprocess.DEVNULL))
        for _, *arguments in (line for line in lines.values() if line[0] != "qe"):
            watched(["submit", *arguments, "--timeout", str(PATIENCE), "--wait", *at])
            small = [BINARY, "submit", "examples/oil-pump.toml", "--wait", "--json", *at]
            assert json.loads(subprocess.run(small, check=True, capture_output=True).stdout)["status"] == "optimal"
        peaks = {"Coordinator": peak_megabytes(coordinator), "Worker of two threads": peak_megabytes(worker)}
    assert max(peaks.values()) <= MOST_OVERSHOOT * LIMIT, peaks
    rows = [[name, megabytes, megabytes / LIMIT] for name, megabytes in peaks.items()]
    title = f"The same searches in a service under `--memory-limit {LIMIT}`, with a small job answered after each"
    table(title, ["Process", "Peak MB", "Share of the limit"], rows)


def memory() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        lines = jobs(folder)
        alone(lines)
        in_service(lines, folder)


SECTIONS = [memory]
