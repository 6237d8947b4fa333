"""A controller that was found, and what can be done with it."""

import functools
import json
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from ._command import ANSWERED, Answer, Command, Data, File, warn
from ._errors import BadInput, Error, PumpsynthWarning
from ._page import Page


class StationController(Protocol):
    """The exported controller. `Result.controller` makes one."""

    guarding: bool
    """Whether the guard made the last answer differ from the policy's."""
    fault: bool
    """Whether there is an alarm."""
    alarms: set[str]
    """The names of the alarms."""

    def step(
        self, clock: float | None, elapsed: float | None, volume: float | None, available: Sequence[bool] | None = None
    ) -> list[bool]:
        """Says of each pump whether it is to run until the next call. None stands for a missing signal."""

    def load(self, words: Sequence[int]) -> bool:
        """Takes the words of a new table, or refuses them and keeps what it had."""

    def reset(self) -> None:
        """Clears the alarms. One whose cause remains comes back."""


@dataclass(frozen=True)
class Replay:
    """What a controller did on a log. This is a measurement, and proves nothing."""

    __module__ = "pumpsynth"

    bill: float | None
    """The mean cost of a cycle's energy, if the model has prices."""
    cost: float | None
    """The same with the starts and all other parts, if the model has costs."""
    floor: float | None
    """The least mean bill with all demand known, if the model has prices."""
    cycles: int
    """The whole cycles in the log."""
    starts: int
    """The pumps' starts in all of them."""
    mean: float
    """The mean volume."""
    min: float
    """The least volume."""
    max: float
    """The greatest volume."""
    violations: int
    """The cycles that broke the tank's limits."""
    limits_broken: int
    """The cycles that broke a limit by time of day."""
    document: dict[str, Any] = field(repr=False)
    """All that `simulate --replay --json` prints."""


@dataclass(frozen=True, repr=False)
class Result:
    """A controller and its model, from `solve` or `load`. It needs none of the files that it was made from."""

    __module__ = "pumpsynth"

    _json: str

    @functools.cached_property
    def document(self) -> dict[str, Any]:
        """All that `solve --json` prints, with every number exact."""
        document: dict[str, Any] = json.loads(self._json)
        return document

    @property
    def status(self) -> str:
        """`tuned` for levels, `optimal` or `within-tolerance` for a plan, or `partial` if it was stopped."""
        return str(self.document["status"])

    @property
    def value(self) -> float:
        """The cost of a cycle: the mean under levels, and the worst under a plan."""
        return float(self.document["value"]["approx"])

    @property
    def levels(self) -> list[dict[str, float]]:
        """The table, for `pandas.DataFrame`: rows of `from`, `until`, `start` and `stop`. A plan has none.

        As in the exported CSV, several pumps have `start_1` and so on, and a tank's shape adds `start_level`.
        """
        table: list[dict[str, float]] = []
        for row in self.document.get("levels", []):
            flat = {"from": table[-1]["until"] if table else 0.0, "until": row["until"]["approx"]}
            for key in ("start", "stop", "start_level", "stop_level"):
                stages = row.get(key, [])
                switch, bar, level = key.partition("_")
                for stage, number in enumerate(stages, 1):
                    flat[key if len(stages) == 1 else f"{switch}_{stage}{bar}{level}"] = number["approx"]
            table.append(flat)
        return table

    def replay(self, log: Data, *, prices: "Data | None" = None, **flags: object) -> Replay:
        """Runs the controller through a log, which is read as the model's was.

        With `prices`, it pays those, and is tuned again each day. Other keywords are the flags of `simulate`,
        such as `from_="2022-01-01"` or `unit="L/s"`. A broken limit draws a warning.
        """
        if log is None:
            raise BadInput("the log must be a path, a Series or a DataFrame, but is None")
        answer = self._run("simulate", {**flags, "replay": log, "prices": prices})
        found = answer.document
        if answer.code != ANSWERED:
            warn(
                f"of {found['cycles']} cycles replayed, {found['violations']} broke the tank's limits, "
                f"and {found['limits_broken']} a limit by time of day"
            )
        counts = {key: found[key] for key in ("cycles", "starts", "violations", "limits_broken")}
        numbers = {key: found.get(key, {}).get("approx") for key in ("bill", "cost", "floor", "mean", "min", "max")}
        return Replay(**counts, **numbers, document=found)

    def export(self, to: str, **flags: object) -> str:
        """The text of `export --to`, such as "st", "c", "python" or "csv". Keywords are its other flags."""
        return self._text("export", {**flags, "to": to})

    def controller(self) -> StationController:
        """A new controller at power-on, made by running the exported Python."""
        module: dict[str, Any] = {"__name__": "pumpsynth.exported"}
        exec(compile(self.export("python"), "<exported controller>", "exec"), module)  # noqa: S102
        controller: StationController = module["StationController"]()
        return controller

    def report(self, replay: "Data | None" = None, *, prices: "Data | None" = None, **flags: object) -> Page:
        """The report, with a replay of this log if one is given. The keywords are those of `replay`."""
        return Page(self._text("report", {**flags, "replay": replay, "prices": prices}))

    def save(self, path: File) -> None:
        """Writes the file of `solve --out`, for `load` or for the command."""
        Path(path).write_text(self._json, encoding="utf-8")

    def __repr__(self) -> str:
        name = self.document["model"].get("name")
        return f"<Result{f' {name!r}' if name else ''}: {self.status}, value {self.value:.6g}>"

    def _repr_html_(self) -> str:
        # Whoever made or loaded the result has had its warnings.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PumpsynthWarning)
            return self.report()._repr_html_()

    def _text(self, name: str, flags: dict[str, object]) -> str:
        found = self._run(name, flags).document
        return str(found["text"]) if "text" in found else Path(found["wrote"]).read_text(encoding="utf-8")

    def _run(self, name: str, flags: dict[str, object]) -> Answer:
        with Command(name) as command:
            command.set_result(self._json)
            command.add_flags(flags)
            return command.run()


def load(path: File) -> Result:
    """Reads a result that `Result.save` or the command wrote, and verifies it again.

    Raises BadInput if it is no result, and Error if it holds no controller or fails verification.
    """
    name = os.fsdecode(path)
    try:
        saved = Path(path).read_bytes()
    except OSError as cause:
        raise BadInput(f"cannot read {name}: {cause.strerror}") from cause
    text = saved.decode(json.detect_encoding(saved), errors="replace")
    with Command("verify") as command:
        command.set_result(text, name)
        verdict = command.run()
    if verdict.code != ANSWERED:
        raise Error(f"{name} fails verification: {verdict.document['failure']['detail']}")
    return result_of(text, verdict.document)


def result_of(text: str, verdict: dict[str, Any]) -> Result:
    """A result, with a warning unless it is proved safe. The command would say that in its text."""
    if "uncovered" in verdict:
        warn(verdict["uncovered"]["message"])
    return Result(text)
