"""Draws stable-interval.svg, the picture in how-it-works.md, from pumpsynth's own answers.

It needs matplotlib, and `pumpsynth` on the PATH. Usage: python3 docs/stable_interval.py [OUTPUT]
"""

import itertools
import json
import pathlib
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

DOCS = pathlib.Path(__file__).resolve().parent
MODEL = DOCS.parent / "examples" / "oil-pump.toml"
BLUE, GREEN, ORANGE, RED = "#0066aa", "#1a7f37", "#e69f00", "#c01c28"
Json = dict[str, Any]


@dataclass
class Cycle:
    """One reading's schedule, and the volume at each time at which a rate changes."""

    reading: Fraction
    runs: list[tuple[Fraction, Fraction]]
    mean: Fraction
    times: list[Fraction]
    lowest: list[Fraction]
    nominal: list[Fraction]
    highest: list[Fraction]


def pumpsynth(*arguments: object) -> Json:
    command = ["pumpsynth", "--json", *map(str, arguments)]
    answer: Json = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return answer


def exact(number: Json) -> Fraction:
    return Fraction(number["exact"])


def floats(numbers: list[Fraction]) -> list[float]:
    return [float(number) for number in numbers]


def follow(model: Json, schedule: Json) -> Cycle:
    """Follows a schedule under the most, the nominal and the least demand."""
    reading = exact(schedule["reading"])
    switches = [exact(switch) for switch in schedule["switches"]]
    runs = list(zip(switches[::2], switches[1::2]))
    rates = {Fraction(row["until"]): Fraction(row["rate"]) for row in model["demand"]["segments"]}
    times = sorted({Fraction(0), *switches, *rates})

    def volumes(error: Fraction) -> list[Fraction]:
        curve = [reading]
        for begin, end in itertools.pairwise(times):
            demand = next(rate for until, rate in rates.items() if begin < until)
            outflow = demand + error if demand else 0
            is_running = any(on <= begin < off for on, off in runs)
            inflow = Fraction(model["pump"]["rate"]) if is_running else Fraction(0)
            curve.append(curve[-1] + (inflow - outflow) * (end - begin))
        return curve

    error = Fraction(model["uncertainty"]["demand_rate"])
    nominal = volumes(Fraction(0))
    stretches = zip(itertools.pairwise(times), itertools.pairwise(nominal))
    mean = sum((end - begin) * (a + b) / 2 for (begin, end), (a, b) in stretches) / times[-1]
    assert mean == exact(schedule["cost"]), "the curve must have the cost that pumpsynth gives"
    return Cycle(reading, runs, mean, times, volumes(error), nominal, volumes(-error))


def draw_cycle(axes: Axes, cycle: Cycle, low: Fraction, high: Fraction) -> None:
    times = floats(cycle.times)
    for on, off in cycle.runs:
        axes.axvspan(float(on), float(off), color=ORANGE, alpha=0.25, lw=0, label="Pump runs")
    axes.plot(times, floats(cycle.nominal), color=BLUE, label="Volume under nominal demand")
    spread = floats(cycle.lowest), floats(cycle.highest)
    axes.fill_between(times, *spread, color=BLUE, alpha=0.25, lw=0, label="Under any allowed demand")
    ends = floats([low, high])
    label = f"Stable interval [{ends[0]:g}, {ends[1]:g}]"
    axes.vlines([times[0], times[-1]], ends[0], ends[1], color=GREEN, lw=5, label=label)
    axes.plot(times[0], float(cycle.reading), "o", color=BLUE, markeredgecolor="white", zorder=3)
    axes.set(xlabel="Time in the cycle (s)", xlim=(-0.7, times[-1] + 0.7), ylim=(4, 11.8))
    axes.spines[["top", "right"]].set_visible(False)


def draw(model: Json, cycles: list[Cycle], output: str) -> None:
    low, high = cycles[0].reading, cycles[-1].reading
    least, most = (float(Fraction(model["tank"][limit])) for limit in ["min", "max"])
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "pumpsynth"})
    # The volume stays far below the tank's upper limit, so the axis is cut in two.
    figure, (tops, bottoms) = plt.subplots(
        2, 3, figsize=(9.6, 4.2), height_ratios=[1, 8], sharex=True, sharey="row", layout="constrained"
    )
    for top, bottom, cycle, name in zip(tops, bottoms, cycles, ["L = ", "", "U = "]):
        assert low <= cycle.lowest[-1] and cycle.highest[-1] <= high
        draw_cycle(bottom, cycle, low, high)
        bottom.axhline(least, color=RED, ls="--", lw=1, label="Tank limits")
        top.axhline(most, color=RED, ls="--", lw=1)
        top.set_title(f"Reading {name}{float(cycle.reading):g}\nmean volume {float(cycle.mean):.3f}", size=11)
        top.set(ylim=(most - 0.5, most + 0.5), yticks=[most])
        top.spines[["top", "right", "bottom"]].set_visible(False)
        top.tick_params(bottom=False)
        for axes, height in [(top, 0), (bottom, 1)]:
            axes.plot(0, height, "k", marker=[(-2, -1), (2, 1)], ms=10, transform=axes.transAxes, clip_on=False)
    ticks = [least, 6, float(high), 9, 11]
    bottoms[0].set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    bottoms[0].set_ylabel("Volume (litres)")
    handles, labels = bottoms[0].get_legend_handles_labels()
    key = dict(zip(labels, handles))
    figure.legend(key.values(), key.keys(), loc="outside lower center", ncols=5, frameon=False, fontsize=8.5)
    figure.savefig(output, metadata={"Date": None})


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        saved = pathlib.Path(folder, "result.json")
        result = pumpsynth("solve", MODEL, "--out", saved)
        low, high = (exact(result["interval"][end]) for end in ["low", "high"])
        schedules = [pumpsynth("schedule", saved, reading) for reading in [low, (low + high) / 2, high]]
    cycles = [follow(result["model"], schedule) for schedule in schedules]
    draw(result["model"], cycles, sys.argv[1] if len(sys.argv) > 1 else str(DOCS / "stable-interval.svg"))


if __name__ == "__main__":
    main()
