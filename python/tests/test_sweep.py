"""Sweeps, on this machine and on a coordinator."""

import contextlib
import datetime
import html
import pickle
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pumpsynth


def test_the_points_are_the_commands_csv_and_page(model, flow, capsys):
    model["demand"]["log"] = flow
    values = {"tank.max": range(2000, 4001, 2000), "pump.rate": np.array([100.5, 610])}
    with pytest.warns(pumpsynth.PumpsynthWarning, match="`pump.power` is the same"):
        points = pumpsynth.sweep(model, values, out="points.csv")
    table = pd.DataFrame(points)
    pd.testing.assert_frame_equal(table, pd.read_csv("points.csv"), check_dtype=False)
    assert list(table.status) == ["infeasible", "tuned"] * 2
    assert points[3]["value"] == pumpsynth.solve(model).value
    assert capsys.readouterr().err.startswith("demand: ")

    copy = pickle.loads(pickle.dumps(points))
    with pytest.warns(pumpsynth.PumpsynthWarning):
        again = pumpsynth.sweep(model, values, report="page.html")
    assert copy == again and copy.report() == again.report() == Path("page.html").read_text()
    assert html.escape(points.report()) in points._repr_html_()


def test_a_coordinator_gives_the_same_points(model):
    program = Path(sys.executable).with_name("pumpsynth")
    values = {"tank.max": [2000, 4000]}
    serve = [program, "coordinator", "--state=state", "--listen=127.0.0.1:0"]
    with contextlib.ExitStack() as started:
        coordinator = started.enter_context(subprocess.Popen(serve, stderr=subprocess.PIPE, text=True))
        started.callback(coordinator.kill)
        address = next(found[0] for line in coordinator.stderr if (found := re.search(r"127\.0\.0\.1:\d+", line)))
        worker = started.enter_context(subprocess.Popen([program, "worker", f"--coordinator=http://{address}"]))
        started.callback(worker.kill)
        assert pumpsynth.sweep(model, values, f"http://{address}") == pumpsynth.sweep(model, values)
        assert pumpsynth.sweep(model, values, f"http://{address}").document["reused"] == 2


def test_values_may_be_of_any_kind(examples):
    values = {"tank.max": "25:25.1:0.1", "pump.min_on": pd.Series([2.1], dtype="float32"), "tank.min": Fraction(9, 2)}
    points = pumpsynth.sweep(examples / "oil-pump.toml", values, step=1, margin="bound")
    assert [[point[key] for key in values] for point in points] == [[25, 2.1, 4.5], [25.1, 2.1, 4.5]]


def test_an_invalid_point_names_its_key(model):
    invalid, _ = pumpsynth.sweep(model, {"pump.min_on": [-1, 0.5]})
    assert invalid["status"] == "invalid" and invalid["reason"].startswith("`pump.min_on` must be")


def test_unfinished_points_are_kept_with_a_warning(examples):
    with pytest.warns(pumpsynth.PumpsynthWarning, match="not finished"):
        [point] = pumpsynth.sweep(examples / "ladder/week-14.toml", {"tank.max": [1300]}, timeout=0.001)
    assert point["status"] == "partial"


@pytest.mark.parametrize(
    "values, message",
    [
        ({}, "needs a dict of keys"),
        ({"tank.max": []}, "`tank.max` has no values"),
        ({"tank.max": ["1,500"]}, "must be one number"),
        ({"pump.min_on": [datetime.time(1, 30, 15)]}, "must be one number"),
        ({"tank.mxa": [1]}, "did you mean `max`"),
        ({"tank.max": range(10**12)}, "points"),
        ({"tank.max": np.linspace(1, 2, 40_000)}, "too many values"),
    ],
)
def test_doubtful_or_absurd_values_are_refused(model, values, message):
    with pytest.raises(pumpsynth.BadInput, match=message):
        pumpsynth.sweep(model, values)


def test_the_manuals_example_runs(examples):
    manual = (examples.parent / "docs/python.md").read_text()
    Path("examples").symlink_to(examples)
    [block] = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    subprocess.run([sys.executable, "-c", block], check=True)
