"""The benchmark's sections on real logs: ten districts, planned or tuned on 2021 and replayed on 2022.

docs/performance.md says where the workbook comes from. DISTRICTS_WORKBOOK holds its path.
"""

import dataclasses
import functools
import itertools
import json
import os
import pathlib
import sys
import tempfile
from statistics import mean, median
from typing import Any

from measure import BINARY, figure, ours, peer, run, table

VARIABLE = "DISTRICTS_WORKBOOK"
DISTRICTS = range(1, 11)
PLANNED_YEAR = 2021
REPLAYED_YEAR = 2022
REPLAYED = ["--from", f"{REPLAYED_YEAR}-01-01", "--until", f"{REPLAYED_YEAR + 1}-01-01"]
# A guard that leaves no controller has its factor lowered by this much at a time.
FACTOR_STEP = 0.05
KEEPS = ["0.02", "0.05", "0.1", "0.2", "0.3", "0.5", "0.8", "1"]
SPOT_CENTS = [16, 14, 13, 13, 14, 18, 26, 33, 30, 22, 15, 9, 6, 6, 9, 16, 26, 36, 42, 38, 30, 24, 20, 17]


@dataclasses.dataclass(frozen=True)
class Plant:
    """A made-up tank, pump and tariff, in cubic metres and hours, sized for one district."""

    name: str
    district: int
    tank: float
    rate: float
    power: float
    activations: int
    reading_error: float
    factor: float
    cycle_start: int
    step: float
    start_charge: float
    tariff: tuple[tuple[int, float], ...]

    def scaled(self, district: int, ratio: float) -> "Plant":
        """The same plant for a district that draws `ratio` times as much, to three digits."""
        sizes = ["tank", "rate", "power", "reading_error", "step", "start_charge"]
        changed: dict[str, Any] = {size: float(f"{getattr(self, size) * ratio:.3g}") for size in sizes}
        return dataclasses.replace(self, district=district, **changed)

    def write(
        self,
        folder: pathlib.Path,
        workbook: str,
        keep: str | None = None,
        year: int = PLANNED_YEAR,
        policy: str = "plan",
    ) -> str:
        """Only a plan needs a bound on its runs. Under levels, the charge for a start keeps them few."""
        bands = ", ".join(f"{{ until = {until}, price = {price} }}" for until, price in self.tariff)
        path = folder / f"{self.name}-{self.district}.toml"
        path.write_text(f"""
            control.policy = "{policy}"
            units = {{ volume = "m3", time = "h" }}
            tank = {{ min = 0, max = {self.tank} }}
            uncertainty = {{ volume = {self.reading_error}, time = 0.02, margin = "worst-case" }}
            guard.factor = {self.factor}
            cycle.start = {self.cycle_start}
            grid.step = {self.step}
            cost = {{ start = {self.start_charge}, tariff = [{bands}] }}

            [pump]
            rate = {self.rate}
            power = {self.power}
            {f"activations = {self.activations}" if policy == "plan" else ""}
            min_on = 0.5
            min_off = 0.5

            [demand]
            log = {json.dumps(workbook, ensure_ascii=False)}
            column = "DMA {self.district} (L/s)"
            from = "{year}-01-01"
            until = "{year + 1}-01-01"
            period = 24
            {f"keep = {keep}" if keep else ""}
        """)
        return str(path)


PLANTS = [
    Plant(
        name="three-rate",
        district=5,
        tank=4000,
        rate=610,
        power=110,
        activations=4,
        reading_error=10,
        factor=1.25,
        cycle_start=18,
        step=50,
        start_charge=1.1,
        tariff=((7, 0.09), (16, 0.21), (20, 0.38), (23, 0.21), (24, 0.09)),
    ),
    Plant(
        name="spot",
        district=10,
        tank=800,
        rate=210,
        power=30,
        activations=5,
        reading_error=2,
        factor=1.45,
        cycle_start=19,
        step=10,
        start_charge=0.3,
        tariff=tuple((hour + 1, cents / 100) for hour, cents in enumerate(SPOT_CENTS)),
    ),
]


def answer(*args: str) -> dict[str, Any]:
    """The JSON of a command, also if its answer is no."""
    return json.loads(run(BINARY, *args, "--json", codes=(0, 1)).out)


def daily_draw(plant: Plant, folder: pathlib.Path, workbook: str, year: int) -> float:
    """The mean draw of all the complete days of a year."""
    return answer("demand", plant.write(folder, workbook, keep="1", year=year))["total"]["approx"]


def sized(plant: Plant, folder: pathlib.Path, workbook: str) -> list[Plant]:
    """The plant for each district, in proportion to its draw in the year planned on."""
    draws = {district: daily_draw(plant.scaled(district, 1), folder, workbook, PLANNED_YEAR) for district in DISTRICTS}
    return [plant.scaled(district, draw / draws[plant.district]) for district, draw in draws.items()]


@functools.cache
def replayed(
    plant: Plant, folder: pathlib.Path, workbook: str, keep: str | None, policy: str = "plan"
) -> dict[str, Any] | None:
    """The replay of the plant's controller, if it has one."""
    document = answer("solve", plant.write(folder, workbook, keep, policy=policy))
    if "value" not in document:
        return None
    result = folder / "result.json"
    result.write_text(json.dumps(document))
    return answer("simulate", str(result), "--replay", workbook, *REPLAYED)


def with_feasible_guard(plant: Plant, folder: pathlib.Path, workbook: str) -> Plant:
    """The plant with the highest factor, up to its own, that leaves a controller."""
    while replayed(plant, folder, workbook, None, "plan") is None:
        assert plant.factor > FACTOR_STEP, f"no guard suits {plant}"
        plant = dataclasses.replace(plant, factor=round(plant.factor - FACTOR_STEP, 2))
    return plant


def in_each_district(plant: Plant, folder: pathlib.Path, workbook: str) -> list[Plant]:
    return [with_feasible_guard(each, folder, workbook) for each in sized(plant, folder, workbook)]


def percent(mine: float, theirs: float) -> str:
    return f"{100 * (mine / theirs - 1):+.1f}%"


def costs(plants: list[Plant], folder: pathlib.Path, workbook: str) -> list[list[float]]:
    """Prints a table, and returns each plant's cost under levels as a share of each rival's."""
    rows, ratios = [], []
    for plant in plants:
        levels, plan = (replayed(plant, folder, workbook, None, policy) for policy in ["levels", "plan"])
        assert levels and plan
        mine = levels["cost"]["approx"]
        rivals = [levels["triggers"]["cost"], plan["cost"]["approx"], levels["baseline"]["cost"]]
        ratios.append([mine / rival for rival in rivals])
        rows.append([
            plant.district,
            percent(*(daily_draw(plant, folder, workbook, year) for year in [REPLAYED_YEAR, PLANNED_YEAR])),
            f"{plant.factor:.2f}",
            *(f"{cost:.2f}" for cost in [mine, plan["cost"]["approx"]]),
            *(percent(mine, rival) for rival in rivals),
            percent(levels["bill"]["approx"], levels["floor"]["approx"]),
            f"{levels['starts'] / levels['cycles']:.1f}",
            levels["beyond_guard"],
            ", ".join(str(each["violations"]) for each in [levels, plan, levels["triggers"], levels["baseline"]]),
        ])
    header = ["District", "Drift", "Factor", "Levels", "Plan", "To triggers", "To the plan", "To thresholds"]
    table(f"The {plants[0].name} plant", [*header, "To the floor", "Starts", "Beyond", "Violations"], rows)
    return ratios


def shares(plants: list[Plant], folder: pathlib.Path, workbook: str) -> None:
    """How far each `demand.keep` leaves a plant's whole cost above the least that any of them gives it."""
    excesses: dict[str, list[float]] = {keep: [] for keep in KEEPS}
    guarded: dict[str, list[float]] = {keep: [] for keep in KEEPS}
    starts: dict[str, list[float]] = {keep: [] for keep in KEEPS}
    for plant in plants:
        replays = {keep: replay for keep in KEEPS if (replay := replayed(plant, folder, workbook, keep))}
        least = min(replay["cost"]["approx"] for replay in replays.values())
        for keep, replay in replays.items():
            excesses[keep].append(replay["cost"]["approx"] / least - 1)
            guarded[keep].append(replay["guarded"] / replay["cycles"])
            starts[keep].append(replay["starts"] / replay["cycles"])
    rows = [
        [
            keep,
            len(excess),
            *(f"{share:.1%}" for share in [median(excess), mean(excess), max(excess)]),
            f"{mean(guarded[keep]):.0%}",
            f"{mean(starts[keep]):.1f}",
        ]
        for keep, excess in excesses.items()
        if excess
    ]
    header = ["`demand.keep`", "Plants", "Median excess", "Mean excess", "Worst excess", "Days guarded", "Starts a day"]
    table(f"The share of days kept, over {len(plants)} plants", header, rows)


def workbook_path() -> str | None:
    if VARIABLE not in os.environ:
        print(f"The districts are left out: set {VARIABLE}, as docs/performance.md says.\n", file=sys.stderr)
        return None
    return os.path.abspath(os.environ[VARIABLE])


def districts() -> None:
    if not (workbook := workbook_path()):
        return
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        unit = peer("z3", "examples/paper/c8_k2.smt2")["seconds"]
        rows = []
        for plant, policy in itertools.product(PLANTS, ["plan", "levels"]):
            result = str(folder / f"{policy}.json")
            solving = ours(f"solve {plant.write(folder, workbook, policy=policy)} --out {result}")
            replays = [run(BINARY, "simulate", result, "--replay", workbook, *REPLAYED).seconds for _ in range(5)]
            rows.append([plant.name, policy, solving.seconds, solving.seconds / unit, median(replays)])
        header = ["Plant", "Policy", "`solve`, s", "Share of z3", "Replay, s"]
        table(f"Two districts; z3 took {figure(unit)} s on `c8_k2`", header, rows)
        groups = [in_each_district(plant, folder, workbook) for plant in PLANTS]
        ratios = [each for plants in groups for each in costs(plants, folder, workbook)]
        summary = [
            [rival, *(percent(each, 1) for each in [mean(own), min(own), max(own)]), sum(each < 1 for each in own)]
            for rival, own in zip(["Trigger levels", "The plan", "Two thresholds"], zip(*ratios))
        ]
        table(f"Levels over {len(ratios)} plants", ["Beside", "Mean", "Best", "Worst", "Plants cheaper"], summary)


def kept_days() -> None:
    if not (workbook := workbook_path()):
        return
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        shares([each for plant in PLANTS for each in in_each_district(plant, folder, workbook)], folder, workbook)


SECTIONS = [districts, kept_days]
