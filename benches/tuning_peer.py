"""quantecon's DiscreteDP on the grid that a result under levels was tuned on.

A state is the row, the volume, whether the pump runs, and the rows for which it is still held. The
draw of a row is random, with the distribution that the log's days had in it.

It is solved in two ways. One DiscreteDP for the whole day is the plain way, but each of its steps
updates the states of every row. One DiscreteDP for each row updates only those that are needed.
"""

import dataclasses
import json
import time
from fractions import Fraction
from statistics import median
from typing import Any

POINTS = 160
# Discounting by this in each row looks about a week ahead.
DISCOUNT = 0.999


@dataclasses.dataclass
class Plant:
    """Volumes are in points of the grid, and times in rows."""

    flow: float
    held: int
    start_charge: float
    # For each row: the cost of running, the guard's low level, and each day's draw.
    prices: Any
    lows: Any
    draws: Any


def read(path: str) -> Plant:
    import numpy as np

    def number(text: str) -> float:
        return float(Fraction(text))

    with open(path) as file:
        result = json.load(file)
    model = result["model"]
    pump, days, tariff = model["pump"], model["demand"]["days"], model["cost"]["tariff"]
    step = number(model["control"]["step"])
    middles = np.arange(step / 2, number(tariff[-1]["until"]), step)
    scale = (POINTS - 1) / result["guard"]["high"]["approx"]
    cells = np.array([day["drawn"].replace("?", "").split() for day in days["rows"]], dtype=float)
    rows_a_cell = len(middles) // cells.shape[1]
    steps = np.searchsorted([number(row["until"]) for row in tariff], middles)
    times, levels = ([corner[key]["approx"] for corner in result["guard"]["low"]] for key in ["time", "level"])
    return Plant(
        flow=number(pump["rate"]) * step * scale,
        held=round(number(pump["min_on"]) / step),
        start_charge=number(model["cost"]["start"]),
        prices=np.array([number(row["price"]) for row in tariff])[steps] * number(pump["power"]) * step,
        lows=np.interp(middles, times, levels) * scale,
        draws=np.repeat(cells.T, rows_a_cell, axis=0) * number(days["unit"]) * scale / rows_a_cell,
    )


def moves(rises: Any) -> Any:
    """The chance of going from each point to each other, when one of some rises is drawn."""
    import numpy as np
    from scipy import sparse

    whole = np.floor(rises).astype(int)
    lowest = whole.min()
    size = whole.max() - lowest + 2
    part = rises - whole
    chances = np.bincount(whole - lowest, 1 - part, size) + np.bincount(whole - lowest + 1, part, size)
    sources = np.repeat(np.arange(POINTS), size)
    targets = np.clip(sources + np.tile(np.arange(size) + lowest, POINTS), 0, POINTS - 1)
    return sparse.csr_matrix((np.tile(chances / len(rises), POINTS), (sources, targets)), (POINTS, POINTS))


def programme(plant: Plant, span: range) -> Any:
    """The states of some rows. The last of them leads to the first one's states."""
    import numpy as np
    from quantecon.markov import DiscreteDP
    from scipy import sparse

    points = np.arange(POINTS)
    rows = len(span)

    def first_state(row: int, is_on: int, left: int) -> int:
        return (((row - span.start) % rows * 2 + is_on) * plant.held + left) * POINTS

    states, actions, rewards, blocks = [], [], [], []
    for row in span:
        by_action = [moves(runs * plant.flow - plant.draws[row]) for runs in [0, 1]]
        for is_on in [0, 1]:
            for left in range(plant.held):
                for runs in [is_on] if left else [0, 1]:
                    is_barred = points == POINTS - 1 if runs else points < plant.lows[row]
                    allowed = points if left else points[~is_barred]
                    then_left = plant.held - 1 if runs != is_on else max(left - 1, 0)
                    block = by_action[runs][allowed]
                    columns = block.indices + first_state(row + 1, runs, then_left)
                    shape = (len(allowed), rows * 2 * plant.held * POINTS)
                    blocks.append(sparse.csr_matrix((block.data, columns, block.indptr), shape))
                    states.append(first_state(row, is_on, left) + allowed)
                    actions.append(np.full(len(allowed), runs))
                    cost = runs * plant.prices[row] + (runs > is_on) * plant.start_charge
                    rewards.append(np.full(len(allowed), -cost))
    transitions = sparse.vstack(blocks, format="csr")
    return DiscreteDP(np.concatenate(rewards), transitions, DISCOUNT, np.concatenate(states), np.concatenate(actions))


def solve(path: str, days: str) -> dict[str, Any]:
    """Backward induction over so many days, with compiling and building left out of the time."""
    import numpy as np
    import quantecon

    plant = read(path)
    rows = range(len(plant.prices))
    whole = programme(plant, rows)
    quantecon.markov.backward_induction(whole, 1)
    start = time.perf_counter()
    values, _ = quantecon.markov.backward_induction(whole, int(days) * len(rows))
    seconds = time.perf_counter() - start

    backwards = [programme(plant, range(row, row + 1)) for row in reversed(rows)]
    times = []
    for _ in range(5):
        value = np.zeros(backwards[0].num_states)
        start = time.perf_counter()
        for problem in backwards * int(days):
            value = problem.bellman_operator(value, sigma=np.empty(len(value), dtype=int))
        times.append(time.perf_counter() - start)
    assert np.allclose(value, values[0][: len(value)]), "the two ways disagree"
    return {"whole": seconds, "by_row": median(times), "states": whole.num_states, "version": quantecon.__version__}
