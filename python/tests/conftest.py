"""These tests are of an installed package: `.ci/python-package` runs them. The command is their reference."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture(autouse=True)
def empty_folders(tmp_path, monkeypatch):
    """Each test has an empty folder, no PATH, and a temporary folder that it must leave empty."""
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", None)
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("PUMPSYNTH_COORDINATOR", raising=False)
    monkeypatch.chdir(tmp_path)
    yield
    assert list(temporary.iterdir()) == []


@pytest.fixture
def examples():
    return EXAMPLES


@pytest.fixture
def command():
    """Runs the installed command, and returns its JSON."""

    def run(*arguments):
        program = Path(sys.executable).with_name("pumpsynth")
        return json.loads(subprocess.run([program, "--json", *arguments], capture_output=True, check=False).stdout)

    return run


@pytest.fixture
def flow():
    """Three weeks around the end of summer time in 2021, with a gap, in a zone."""
    values = pd.read_csv(EXAMPLES / "demand/district.csv").iloc[:505, 1].to_numpy()
    times = pd.date_range("2021-10-18", periods=len(values), freq="60min", tz="Europe/Rome")
    series = pd.Series(values, times, name="Flow (L/s)")
    series.iloc[100:103] = float("nan")
    return series


@pytest.fixture
def prices(flow):
    """Prices in UTC for the same weeks, some of them negative."""
    times = pd.date_range("2021-10-10", "2021-11-12", freq="60min", tz="UTC")
    return pd.Series([(time.hour - 3) * 8.125 + time.day for time in times], times, name="Price (EUR/MWh)")


@pytest.fixture
def model(flow):
    """A district, whose log is `flow` in the file `flow.csv`."""
    flow.rename_axis("Time").to_csv("flow.csv")
    return {
        "name": "works",
        "control": {"policy": "levels", "step": 1},
        "units": {"volume": "m3", "time": "h", "power": "kW"},
        "tank": {"min": 0, "max": 4000},
        "pump": {"rate": 610, "power": 110, "min_on": 0.5, "min_off": 0.5},
        "uncertainty": {"volume": 10, "time": 0.1, "clock": 1},
        "demand": {"log": "flow.csv"},
        "guard": {"factor": 1.25},
        "cost": {"start": 1.1, "tariff": [{"until": "07:00", "price": 0.09}, {"until": "24:00", "price": 0.21}]},
    }
