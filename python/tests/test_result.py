"""What can be done with a result."""

import io
import json
import pickle
from html.parser import HTMLParser
from pathlib import Path

import pandas as pd
import pytest

import pumpsynth


def test_it_is_saved_loaded_and_pickled(model, command):
    result = pumpsynth.solve(model, out="out.json")
    result.save("-saved.json")
    assert Path("-saved.json").read_bytes() == Path("out.json").read_bytes()
    assert pumpsynth.load("-saved.json") == pickle.loads(pickle.dumps(result)) == result
    assert repr(result) == f"<Result 'works': tuned, value {result.value:.6g}>"


def test_loading_verifies(model):
    document = pumpsynth.solve(model).document
    document["model"]["pump"]["rate"] = "300"
    Path("edited.json").write_text(json.dumps(document), encoding="utf-16")
    with pytest.raises(pumpsynth.Error, match="^edited.json fails verification: ."):
        pumpsynth.load("edited.json")
    with pytest.raises(pumpsynth.BadInput, match="^flow.csv: not the result of a pump model"):
        pumpsynth.load("flow.csv")
    with pytest.raises(pumpsynth.BadInput, match="^cannot read none.json"):
        pumpsynth.load("none.json")


@pytest.mark.parametrize("name", ["oil-pump-levels.toml", "level-log.toml", "wet-well.toml"])
def test_the_levels_are_those_of_the_exported_table(name, examples):
    result = pumpsynth.solve(examples / name)
    exported = pd.read_csv(io.StringIO(result.export("csv")))
    expected = exported[[column for column in exported if "guard" not in column and "clock" not in column]]
    pd.testing.assert_frame_equal(pd.DataFrame(result.levels), expected, check_dtype=False)


def test_an_export_is_the_commands(model, command):
    result = pumpsynth.solve(model, out="works.json")
    expected = command("export", "works.json", "--to=st")["text"]
    assert result.export("st") == result.export("st", out=Path("works.st")) == Path("works.st").read_text() == expected
    with pytest.raises(pumpsynth.BadInput, match="invalid value 'cobol'"):
        result.export("cobol")


def test_an_exports_keywords_are_its_flags(examples, command):
    result = pumpsynth.solve(examples / "wet-well.toml", out="well.json")
    expected = command("export", "well.json", "--to=swmm", "--tank=-W", "--pump=1", "--pump=Süd")["text"]
    assert result.export("swmm", tank="-W", pump=[1, "Süd"]) == expected


def test_each_controller_runs_by_itself(model):
    model["name"] = 'is never code:\n1/0\r1/0\0"""1/0'
    result = pumpsynth.solve(model)
    first, second = result.controller(), result.controller()
    assert [first.step(12 + tenth / 10, 0.1, 5.0) for tenth in range(7)][-1] == [True]
    assert second.step(12, 0.1, 3995.0) == [False]
    second.step(12.1, 0.1, None)
    assert "no_reading" in second.alarms and "no_reading" not in first.alarms


def test_a_replay_is_the_commands(model, flow, command):
    result = pumpsynth.solve(model, out="works.json")
    expected = command("simulate", "works.json", "--replay=flow.csv", "--from=2021-11-01")
    replay = result.replay(flow, from_=pd.Timestamp("2021-11-01"))
    assert replay.document == expected
    assert (replay.bill, replay.floor, replay.cycles) == (expected["bill"]["approx"], expected["floor"]["approx"], 7)


def test_a_replay_that_breaks_a_limit_is_an_answer_with_a_warning(model, flow):
    result = pumpsynth.solve(model)
    flow.iloc[200:224] = 400
    with pytest.warns(pumpsynth.PumpsynthWarning, match="broke the tank's limits"):
        replay = result.replay(flow)
    assert replay.violations > 0 and replay.min < 0


def test_a_notebook_gets_the_whole_report_inside_one_frame(model, flow, command):
    model["name"] = '"></iframe><script>&amp;'
    result = pumpsynth.solve(model, out="works.json")
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(result._repr_html_())
    [(tag, attributes)] = tags
    assert tag == "iframe" and "sandbox" in attributes
    assert attributes["srcdoc"] == command("report", "works.json")["text"]
    assert result.report(flow) == command("report", "works.json", "--replay=flow.csv")["text"]
