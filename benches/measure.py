"""Running a program for its time and memory, and printing tables."""

import contextlib
import dataclasses
import functools
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

BINARY = "target/release/pumpsynth"


@dataclasses.dataclass
class Run:
    seconds: float
    megabytes: float
    out: str

    def stage(self, name: str) -> float:
        """Seconds of one stage of `solve`, added over its threads."""
        found = re.search(rf"^  {name} +([\d.]+) s$", self.out, re.MULTILINE)
        return float(found[1]) if found else 0.0

    @property
    def cells(self) -> int:
        found = re.search(r"^Cells +(\d+)", self.out, re.MULTILINE)
        return int(found[1]) if found else 0


def peak_megabytes(process: subprocess.Popen[Any]) -> float:
    """The most that a running process has had resident, or 0 once it has ended."""
    with open(f"/proc/{process.pid}/status") as status:
        found = re.search(r"VmHWM:\s+(\d+)", status.read())
    return int(found[1]) / 1024 if found else 0


def run(*command: str | Path, codes: Collection[int] = (0,)) -> Run:
    """Memory is watched from outside, because the kernel's own figure includes this script's."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        megabytes = 0.0
        process = subprocess.Popen(command, stdout=out, stderr=err)
        while process.poll() is None:
            megabytes = max(megabytes, peak_megabytes(process))
            time.sleep(min(0.05, 0.001 + (time.perf_counter() - start) / 100))
        seconds = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        if process.returncode not in codes:
            raise subprocess.CalledProcessError(process.returncode, command, out.read(), err.read())
        return Run(seconds, megabytes, out.read())


@functools.cache
def ours(line: str) -> Run:
    """The median of five runs, or one run if that takes over two seconds."""
    runs = [run(BINARY, *line.split())]
    runs += [run(BINARY, *line.split()) for _ in range(4 if runs[0].seconds < 2 else 0)]
    return sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]


@functools.cache
def peer(*args: str) -> dict[str, Any]:
    done = run(sys.executable, "benches/peers.py", *args)
    return json.loads(done.out.splitlines()[-1]) | {"megabytes": done.megabytes}


@contextlib.contextmanager
def started(*args: str, stderr: int) -> Iterator[subprocess.Popen[str]]:
    process = subprocess.Popen([BINARY, *args], text=True, stderr=stderr)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def served(line: str, workers: int, command: str = "submit --wait") -> tuple[Run, float]:
    """A job on a fresh coordinator with workers of one thread, and the coordinator's megabytes."""
    with contextlib.ExitStack() as stack:
        state = stack.enter_context(tempfile.TemporaryDirectory())
        flags = ["--listen", "127.0.0.1:0", "--state", state, "--log-format", "json"]
        coordinator = stack.enter_context(started("coordinator", *flags, stderr=subprocess.PIPE))
        assert coordinator.stderr
        at = ["--coordinator", json.loads(coordinator.stderr.readline())["grpc"]]
        for _ in range(workers):
            stack.enter_context(started("worker", "--jobs", "1", *at, stderr=subprocess.DEVNULL))
        time.sleep(0.2)
        return run(BINARY, *command.split(), *line.split(), *at), peak_megabytes(coordinator)


def least_cost(document: dict[str, Any], v0: Fraction) -> Fraction:
    """What a result's controller costs from one start."""

    def has_begun(law: dict[str, Any]) -> bool:
        begin = law["from"]["approx"]
        return begin < float(v0) or (begin == float(v0) and law["from_closed"])

    law = next(law for law in reversed(document["controller"]) if has_begun(law))
    return sum((Fraction(c) * v0**power for power, c in enumerate(law["cost"])), Fraction())


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table(title: str, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    def line(cells: Iterable[object]) -> str:
        return "| " + " | ".join(figure(c) if isinstance(c, float) else str(c) for c in cells) + " |"

    print(f"### {title}\n", line(header), "|" + "---|" * len(header), *map(line, rows), "", sep="\n", flush=True)
