"""A pandas object gives what the same data give in a file."""

import tomllib
import zoneinfo
from pathlib import Path

import pandas as pd
import pytest

import pumpsynth

FORMS = {
    "zoned": lambda flow: (flow, {}),
    "naive": lambda flow: (flow.tz_localize(None), {}),
    "UTC": lambda flow: (flow.tz_convert("UTC"), {"zone": zoneinfo.ZoneInfo("Europe/Rome")}),
    "no name": lambda flow: (flow.rename(None), {"unit": "L/s"}),
    "odd name": lambda flow: (flow.rename('-Süd; "a", b (L/s)'), {}),
    "float32": lambda flow: (flow.astype("float32"), {}),
    "nullable": lambda flow: (flow.astype("Float64"), {}),
    "objects": lambda flow: (flow.astype(object), {}),
    "periods": lambda flow: (flow.tz_localize(None).to_period("60min"), {}),
    "backwards": lambda flow: (flow[::-1], {}),
    "a frame": lambda flow: (flow.to_frame().assign(other=1.5), {"column": "Flow"}),
    "times in a column": lambda flow: (flow.rename_axis("Time").reset_index().dropna(), {}),
    "two rows of headings": lambda flow: (pd.DataFrame({("Flow", "L/s"): flow}), {}),
    "tags": lambda flow: (pd.concat({"A": flow * 2, "B": flow}, names=["tag", "Time"]), {"tag": "B"}),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_log_in_any_form(model, flow, form):
    expected = pumpsynth.solve(model)
    log, keys = FORMS[form](flow)
    result = pumpsynth.solve({**model, "demand": {"log": log, **keys}})
    assert result.document["model"]["demand"]["days"] == expected.document["model"]["demand"]["days"]
    assert (result.value, result.levels) == (expected.value, expected.levels)


@pytest.mark.filterwarnings("ignore:the log has 30 .* each is a gap")
def test_a_level_and_a_pump_that_is_logged_when_it_changes(examples):
    model = tomllib.loads((examples / "level-log.toml").read_text())
    log = pd.read_csv(examples / model["demand"]["log"], index_col=0, parse_dates=True)
    log["Pump"] = log["Pump"].where(log["Pump"] != log["Pump"].shift())
    log.iloc[0, 1] = None
    log.to_csv("level.csv")
    model["demand"]["log"] = "level.csv"
    expected = pumpsynth.solve(model)
    for statuses in [{"ON": True, "OFF": False}, {"ON": 1, "OFF": 0}]:
        model["demand"]["log"] = log.assign(Pump=log["Pump"].map(statuses))
        assert pumpsynth.solve(model) == expected


def test_a_gap_in_rows_with_no_times_shifts_nothing(model, flow):
    times = pd.to_timedelta(range(len(flow)), unit="h")
    timed = pumpsynth.solve({**model, "demand": {"log": flow.set_axis(times)}})
    bare = pumpsynth.solve({**model, "demand": {"log": flow.reset_index(drop=True), "interval": 1, "period": 24}})
    assert bare.levels == timed.levels


def test_a_meter_that_starts_late_is_not_overlooked(model):
    times = pd.date_range("2021-01-01", periods=6000, freq="60min")
    log = pd.DataFrame({"North": 150.5, "South": pd.Series(200.5, times[-100:])}, times)
    with pytest.raises(pumpsynth.BadInput, match='"North" and "South" could each be'):
        pumpsynth.solve({**model, "demand": {"log": log}})


def test_an_index_of_numbers_is_not_guessed_at(model, flow):
    model["demand"] = {"log": flow.reset_index(drop=True).dropna(), "interval": 1, "period": 24}
    with pytest.raises(pumpsynth.BadInput, match="the index of `demand.log` may hold times, or the numbers of rows"):
        pumpsynth.solve(model)


def test_one_cycle_of_demand_and_of_prices(model):
    model["demand"] = {"segments": [{"until": 6, "rate": 100}, {"until": 24, "rate": 250}]}
    expected = pumpsynth.solve(model)
    model["demand"] = {"csv": pd.Series({6: 100, 24: 250}).rename_axis("until")}
    model["cost"] = {"start": 1.1, "csv": pd.Series([0.09] * 7 + [0.21] * 17), "interval": 1}
    assert pumpsynth.solve(model).levels == expected.levels


def test_prices_can_be_solved_with_and_replayed(model, flow, prices, command):
    prices.rename_axis("Time").to_csv("prices.csv")
    model["cost"] = {"prices": "prices.csv", "zone": "Europe/Rome"}
    expected = pumpsynth.solve(model)
    model["cost"]["prices"] = prices
    result = pumpsynth.solve(model)
    assert result == expected

    result.save("works.json")
    replay = ["simulate", "works.json", "--replay=flow.csv", "--until=2021-10-21"]
    assert result.replay(flow, until="2021-10-21").document == command(*replay)
    assert result.replay(flow, prices=prices, until="2021-10-21").document == command(*replay, "--prices=prices.csv")


def test_a_series_is_not_read_with_the_decimal_comma_of_the_models_file(model, flow):
    flow = (flow + 0.001).round(3)
    flow.rename_axis("Time").to_csv("flow.csv", sep=";", decimal=",")
    model["demand"]["decimal"] = ","
    result = pumpsynth.solve(model)
    assert result.replay(flow) == result.replay(Path("flow.csv"))


def test_messages_name_the_series_and_no_file(model, flow, prices):
    result = pumpsynth.solve(model)
    with pytest.raises(pumpsynth.BadInput, match="^the Series given as the log: row 3: the start time is missing"):
        result.replay(flow.set_axis(flow.index.where(flow.index != flow.index[1])))
    with pytest.warns(pumpsynth.PumpsynthWarning) as caught:
        result.replay(flow[:72], prices=prices)
    assert any("the prices in the Series given as `prices` stand" in str(warning.message) for warning in caught)
    model["cost"] = {"prices": prices.rename(None), "zone": "Europe/Rome"}
    with pytest.raises(pumpsynth.BadInput, match='^the Series given as `cost.prices`: .*"Price" names no unit'):
        pumpsynth.solve(model)


def test_a_series_that_may_be_misread_draws_a_warning(model, flow):
    with pytest.warns(pumpsynth.PumpsynthWarning, match="times are in UTC"):
        pumpsynth.solve({**model, "demand": {"log": flow.tz_convert("UTC")}})
    with pytest.warns(pumpsynth.PumpsynthWarning, match=r'no column "Flow \(L/s\)", which the model was made from'):
        pumpsynth.solve(model).replay(flow.rename(None))
