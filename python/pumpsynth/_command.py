"""One run of the command: its arguments and files going in, and its JSON, warnings and errors coming out."""

import contextlib
import errno
import functools
import importlib.metadata
import json
import logging
import os
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias, final

from ._errors import BadInput, Error, PumpsynthWarning, Stopped
from ._model import to_toml
from ._pandas import is_pandas, write_csv
from ._values import is_bool, is_list, items, text

if TYPE_CHECKING:
    import pandas

File: TypeAlias = "str | os.PathLike[str]"
Model: TypeAlias = "File | Mapping[str, Any]"
Data: TypeAlias = "File | pandas.Series[Any] | pandas.DataFrame"

# The exit codes.
ANSWERED, NO, BAD_INPUT, STOPPED = range(4)

_PACKAGE = Path(__file__).parent
_LOG = logging.getLogger("pumpsynth")
# The flags that name a file, and what that holds.
_FILES = {"replay": "Demand", "prices": "Price"}
_SHELL_ADVICE = re.compile(r"\n+(Usage: |For more information|  tip: to pass ).*", re.DOTALL)
_WARNING = re.compile(r"(?:warning:|\S+Z +(?:WARN|ERROR)) (.*)")


@dataclass(frozen=True)
class Answer:
    """What a run printed, and its exit code. A "no" or a stop may come with an answer too."""

    code: int
    json: str
    document: dict[str, Any]


@functools.cache
def binary() -> Path:
    """The command that was installed with this package. One on the PATH could be of another release."""
    name = "pumpsynth.exe" if os.name == "nt" else "pumpsynth"
    # This is where `pip install --target` moves it, without correcting its list of files.
    places = [_PACKAGE.parent / "bin" / name]
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        listed = importlib.metadata.files("pumpsynth") or []
        places += [Path(str(file.locate())) for file in listed if file.name == name]
    for place in places:
        if place.is_file():
            return place.resolve()
    raise Error(f"the pumpsynth command was not installed with {_PACKAGE}; install the package again with pip")


def warn(message: str) -> None:
    """Warns at the line that called into this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and Path(frame.f_code.co_filename).parent == _PACKAGE:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, PumpsynthWarning, stacklevel=level)


@final
class Command:
    """A run that is being put together. Its files last until the end of its `with`."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._flags = ["--json"]
        self._subject = "-"
        self._input = ""
        # What messages should call the files that the caller has never seen.
        self._names: dict[str, str] = {}

    def __enter__(self) -> "Command":
        self._scratch = tempfile.TemporaryDirectory(prefix="pumpsynth-")
        self.folder = Path(self._scratch.name).absolute()
        return self

    def __exit__(self, *_: object) -> None:
        self._scratch.cleanup()

    def set_model(self, model: Model) -> None:
        """A dict goes through standard input, so that its paths lead from the current folder."""
        if isinstance(model, Mapping):
            self._input = to_toml(model, self._save)
            self._names["-"] = "the model"
        elif isinstance(model, (str, os.PathLike)):
            self._subject = _path(model)
        else:
            raise BadInput(f"the model must be a path or a dict, but is of type {type(model).__name__}")

    def set_result(self, document: str, name: str = "the result") -> None:
        """Takes the JSON of a result, which messages call `name`."""
        self._input = document
        self._names["-"] = name

    def add_flags(self, flags: Mapping[str, object]) -> None:
        """`cycle_start=17` is `--cycle-start=17`, and `from_` is `--from`. A list repeats its flag."""
        for keyword, value in flags.items():
            flag = "--" + keyword.rstrip("_").replace("_", "-")
            if keyword in _FILES and is_pandas(value):
                value = self._save(value, "the log" if keyword == "replay" else f"`{keyword}`", _FILES[keyword])
            if is_bool(value) or value is None:
                self._flags += [flag] if value else []
            else:
                values = items(value) if is_list(value) else [value]
                self._flags += [f"{flag}={text(each, f'`{keyword}`')}" for each in values]

    def _save(self, data: Any, name: str, holds: str) -> str:
        path = self.folder / f"{len(self._names)}.csv"
        write_csv(data, path, name, holds)
        self._names[str(path)] = f"the {type(data).__name__} given as {name}"
        return str(path)

    def run(self, note: Callable[[str], None] = _LOG.info) -> Answer:
        """Runs the command to its end, and raises its error if it has no answer. `note` gets its other remarks."""
        given, printed = self.folder / "input", self.folder / "output"
        given.write_text(self._input, encoding="utf-8", errors="replace")
        with given.open("rb") as stdin, printed.open("wb") as stdout:
            child = self._start(stdin, stdout)
        with child:
            try:
                error = self._listen(child.stderr or [], note)
                code = child.wait()
            finally:
                # After Ctrl-C it may still run. Its files and stores are made to survive a kill.
                child.kill()
                child.wait()
        if error or code not in (ANSWERED, NO, STOPPED):
            raise _failure(code, error)
        try:
            output = printed.read_text(encoding="utf-8")
            return Answer(code, output, json.loads(output))
        except ValueError:
            raise _failure(code, "") from None

    def _start(self, stdin: IO[bytes], stdout: IO[bytes]) -> "subprocess.Popen[str]":
        try:
            return subprocess.Popen(
                [binary(), self._name, *self._flags, "--", self._subject],
                stdin=stdin,
                stdout=stdout,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                # If it is killed, its own temporary files go with this folder.
                env={**os.environ, "TMPDIR": str(self.folder), "NO_COLOR": "1", "PUMPSYNTH_LOG_FORMAT": "text"},
            )
        except OSError as cause:
            if cause.errno == errno.E2BIG:
                raise BadInput('a list has too many values for a command line; write "FROM:TO:STEP"') from cause
            raise Error(f"cannot run {binary()}: {cause.strerror}") from cause

    def _listen(self, stderr: Iterable[str], note: Callable[[str], None]) -> str:
        """Passes on warnings and notes as they come, and returns the error, if there is one."""
        lines = iter(stderr)
        for line in lines:
            if line.startswith("error: "):
                return self._reworded(line.removeprefix("error: ") + "".join(lines))
            if "panicked at" in line:
                return line + "".join(lines)
            if warning := _WARNING.match(line):
                warn(self._reworded(warning[1]))
            else:
                note(self._reworded(line))
        return ""

    def _reworded(self, message: str) -> str:
        """A message without the files and lines that only this package has seen."""
        message = _SHELL_ADVICE.sub("", message).strip()
        if "-" in self._names:
            # The message names the key, so the line of TOML under it adds nothing.
            if placed := re.match(r"-:\d+:\d+: (.*)", message):
                message = placed[1]
            message = re.sub(r"^(cannot read )?-(?=[: ])", lambda found: (found[1] or "") + self._names["-"], message)
        for path, name in self._names.items():
            if path != "-":
                message = re.sub(re.escape(path) + r"(:\d+:\d+)?", name, message)
        return message


def _path(file: File) -> str:
    """To the command, a bare dash would mean standard input."""
    path = os.fsdecode(file)
    return "./-" if path == "-" else path


def _failure(code: int, message: str) -> Error:
    if code < 0:
        return Stopped(message or f"the pumpsynth command was ended by signal {-code}")
    kind = {BAD_INPUT: BadInput, STOPPED: Stopped}.get(code, Error)
    return kind(message or f"the pumpsynth command gave no answer, and exited with {code}")
