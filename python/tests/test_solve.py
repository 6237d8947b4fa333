"""Models as files and dicts, and how a call fails."""

import datetime
import logging
import os
import pickle
import signal
import subprocess
import sys
import tomllib
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from types import MappingProxyType

import numpy as np
import pandas as pd
import pytest

import pumpsynth


def test_a_file_gives_what_the_command_gives(examples, command):
    result = pumpsynth.solve(examples / "night-rate.toml", activations=1, cycle_start=datetime.time(17))
    expected = command("solve", examples / "night-rate.toml", "--activations=1", "--cycle-start=17")
    assert result.document["controller"] == expected["controller"]
    assert (result.status, result.value, result.levels) == ("optimal", expected["value"]["approx"], [])


@pytest.mark.parametrize("name", ["wet-well.toml", "level-log.toml"])
def test_a_dict_gives_what_its_file_gives(name, examples, command, monkeypatch):
    monkeypatch.chdir(examples)
    assert pumpsynth.solve(tomllib.loads(Path(name).read_text())).document == command("solve", name)


def test_other_types_mean_what_they_print_as(model):
    expected = pumpsynth.solve(model)
    model["tank"] = MappingProxyType({"min": np.int8(0), "max": Decimal("4E+3"), "limits": None})
    model["pump"].update(rate=np.array(610.0), min_on=Fraction(1, 2), min_off=np.float16(0.5))
    model["uncertainty"]["time"] = np.float32(0.1)
    model["control"]["step"] = np.timedelta64(3_600_000_000_000, "ns")
    model["demand"].update(log=Path("flow.csv"), period=datetime.timedelta(days=1))
    model["demand"].update({"from": datetime.date(2021, 10, 18), "until": np.datetime64("2021-11-08", "ns")})
    model["cost"]["tariff"] = pd.DataFrame(
        {"until": [datetime.time(7), 24], "price": np.float32([0.09, 0.21]), "days": [None, None]}
    )
    assert pumpsynth.solve(model) == expected


def test_numbers_and_text_arrive_exactly(model):
    model["name"] = 'Pompage "Côte" \\ 💧\t\x7f\n[tank]'
    model["cost"]["volume"] = 1e-7
    model["pump"]["min_on"] = Fraction(1, 3)
    stored = pumpsynth.solve(model).document["model"]
    assert stored["name"] == model["name"]
    assert Fraction(stored["cost"]["volume"]) == Fraction(1, 10**7)
    assert stored["pump"]["min_on"] == "1/3"


@pytest.mark.parametrize("name", ["-", "--help", "Straße 1.toml"])
def test_a_file_may_have_any_name(name, examples):
    Path(name).write_bytes((examples / "oil-pump.toml").read_bytes())
    assert pumpsynth.solve(name, step=1, margin="bound").status == "optimal"


@pytest.mark.parametrize(
    "table, keys, message",
    [
        ("pump", {"rtae": 1}, "unknown key `pump.rtae`; did you mean `rate`?"),
        ("tank", {"max": float("nan")}, "`tank.max` is not a finite number"),
        ("tank", {"max": 1j}, "`tank.max` must be a number, a time, a path or text, but is of type complex"),
        ("demand", {"log": [1, 2]}, "`demand.log` must be a path, a Series or a DataFrame, but is of type list"),
        (
            "cost",
            {"tariff": pd.Series([1])},
            "`cost.tariff` cannot be a Series; give that as `cost.prices` or `cost.csv`",
        ),
    ],
)
def test_a_fault_in_a_dict_is_named_by_its_key(model, table, keys, message):
    model[table].update(keys)
    with pytest.raises(pumpsynth.BadInput) as raised:
        pumpsynth.solve(model)
    assert str(raised.value) == message


def test_a_fault_in_a_file_or_a_keyword_has_the_commands_message(model):
    Path("bad.toml").write_text("[tank]\nmni = 1\n")
    with pytest.raises(ValueError, match=r"^bad.toml:2:1: unknown key `tank.mni`(.|\n)*mni = 1"):
        pumpsynth.solve("bad.toml")
    with pytest.raises(pumpsynth.BadInput, match="^the model: `tank` is missing$"):
        pumpsynth.solve({})
    with pytest.raises(pumpsynth.BadInput, match="^unexpected argument '--colour' found$"):
        pumpsynth.solve(model, colour="red")


def test_an_infeasible_plant_gives_its_reason(examples, command):
    with pytest.raises(pumpsynth.Infeasible) as raised:
        pumpsynth.solve(examples / "weak-pump.toml")
    assert str(raised.value) == command("solve", examples / "weak-pump.toml")["reason"]


def test_a_stop_is_neither_an_answer_nor_infeasible(examples):
    # With only one start to try, a fast machine finds a controller before it sees the timeout.
    with pytest.raises(pumpsynth.Stopped, match="timeout") as raised:
        pumpsynth.solve(examples / "ladder/week-14.toml", cycle_start="best", timeout=0.001)
    assert raised.value.result is None


def test_a_stop_keeps_the_best_so_far(model):
    model["control"]["step"] = Fraction(1, 60)
    with pytest.raises(pumpsynth.Stopped, match="timeout") as raised:
        pumpsynth.solve(model, timeout=0.001)
    # As it would come back from another process.
    best = pickle.loads(pickle.dumps(raised.value)).result
    assert best.status == "partial" and best.levels


def test_warnings_point_at_the_caller_and_say_what_is_not_proved(examples):
    with pytest.warns(pumpsynth.PumpsynthWarning) as caught:
        pumpsynth.solve(examples / "oil-pump.toml", margin=0.01, step=0.5)
    assert [str(warning.message)[:29] for warning in caught] == [
        "the margin 0.01 is below 0.19",
        "The errors that the model sta",
    ]
    assert {warning.filename for warning in caught} == {__file__}


def test_what_was_read_is_logged(model, caplog):
    with caplog.at_level(logging.INFO, "pumpsynth"):
        pumpsynth.solve(model)
    assert caplog.messages[0].startswith('demand: column "Flow (L/s)"')


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to Python alone", "as a terminal does"])
def test_ctrl_c_ends_the_command(model, flow, send):
    os.mkfifo("prices")
    model["demand"]["log"] = flow
    model["cost"]["prices"] = "prices"
    Path("model.pickle").write_bytes(pickle.dumps(model))
    script = (
        "import pickle, pumpsynth, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "pumpsynth.solve(pickle.load(open('model.pickle', 'rb')))"
    )
    python = subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, start_new_session=True)
    # This opens once the command waits for its prices.
    with open("prices", "wb", buffering=0) as pipe:
        send(python.pid, signal.SIGINT)
        assert python.communicate(timeout=60)[1].endswith(b"KeyboardInterrupt\n")
        with pytest.raises(BrokenPipeError):
            pipe.write(b"\n")


def test_the_package_does_not_hide_the_stubs_of_grpc():
    Path("pumpsynth/v1").mkdir(parents=True)
    Path("pumpsynth/v1/jobs_pb2.py").touch()
    subprocess.run([sys.executable, "-c", "import pumpsynth.v1.jobs_pb2; pumpsynth.solve"], check=True)
