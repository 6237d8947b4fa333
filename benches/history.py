"""The benchmark's section on a coordinator with a long history."""

import concurrent.futures
import contextlib
import json
import pathlib
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator

from measure import BINARY, peak_megabytes, started, table

JOBS = 3000
SUBMITTERS = 4


@contextlib.contextmanager
def coordinator(state: pathlib.Path) -> Iterator[tuple[subprocess.Popen[str], list[str]]]:
    """A coordinator that is listening, and the flags that lead to it."""
    flags = ["--listen", "127.0.0.1:0", "--state", str(state), "--log-format", "json"]
    with started("coordinator", *flags, stderr=subprocess.PIPE) as process:
        log = process.stderr
        assert log
        address = next(event["grpc"] for event in map(json.loads, log) if "grpc" in event)
        with concurrent.futures.ThreadPoolExecutor() as drain:
            # A log that nobody reads would stop the coordinator.
            drain.submit(log.read)
            try:
                yield process, ["--coordinator", address]
            finally:
                process.kill()


def finish_jobs(folder: pathlib.Path, at: list[str], plants: int) -> None:
    """Solves oil pumps whose tanks differ, so that each plant has its own eliminations in the store."""
    text = pathlib.Path("examples/oil-pump.toml").read_text()

    def solve(number: int) -> None:
        model = folder / f"{number}.toml"
        model.write_text(re.sub(r"(?m)^max = .*$", f"max = 25.{1000 + number % plants}", text))
        subprocess.run([BINARY, "submit", model, "--step", "0.5", "--wait", *at], check=True, capture_output=True)

    worker = started("worker", *at, stderr=subprocess.DEVNULL)
    with worker, concurrent.futures.ThreadPoolExecutor(SUBMITTERS) as pool:
        list(pool.map(solve, range(JOBS)))


def history() -> None:
    rows = []
    for plants in [30, JOBS]:
        with tempfile.TemporaryDirectory() as name:
            folder = pathlib.Path(name)
            state = folder / "state"
            with coordinator(state) as (_, at):
                finish_jobs(folder, at, plants)
            stored = sum(file.stat().st_size for file in state.rglob("*") if file.is_file()) / 2**20

            start = time.perf_counter()
            with coordinator(state) as (process, at):
                subprocess.run([BINARY, "health", *at], check=True, capture_output=True)
                rows.append([f"{plants:,}", stored, time.perf_counter() - start, peak_megabytes(process)])
    table(f"A restart after a kill, with {JOBS:,} finished jobs", ["Plants", "Store MB", "s", "Peak MB"], rows)


SECTIONS = [history]
