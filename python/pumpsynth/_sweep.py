"""A model solved for many values of its keys."""

import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._command import ANSWERED, Command, File, Model, warn
from ._errors import BadInput
from ._page import Page
from ._values import is_list, items, text


class Sweep(list[dict[str, Any]]):
    """The points of a sweep, for `pandas.DataFrame`. A notebook shows its page.

    As in the command's CSV, a row has the keys that were set, then `status`, `value`, `starts` and `reason`.
    What a point lacks is None.
    """

    __module__ = "pumpsynth"

    document: dict[str, Any]
    """All that `sweep --json` prints."""

    def __init__(self, document: dict[str, Any], page: str) -> None:
        for point in document["points"]:
            self.append(point["set"] | {key: point.get(key) for key in ("status", "value", "starts", "reason")})
        self.document = document
        self._page = page

    def report(self) -> Page:
        """The page, with the value against the first key, and a heat map for two."""
        return Page(self._page)

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()


def sweep(
    model: Model,
    values: Mapping[str, Iterable[Any]],
    coordinator: str | None = None,
    *,
    report: "File | None" = None,
    **flags: object,
) -> Sweep:
    """Solves a model for every combination of `values`, such as `{"tank.max": [2000, 4000]}`.

    The last key changes fastest. A key's values may also be text for `--set`, such as "0.1:0.5:0.1". The model and
    the keywords are as for `solve`. Progress goes to standard error.

    An infeasible point keeps its reason, and unfinished ones draw a warning. Raises BadInput, or Stopped if the
    coordinator cannot be reached.
    """
    if not isinstance(values, Mapping) or not values:
        raise BadInput('a sweep needs a dict of keys and their values, such as {"tank.max": [2000, 4000]}')
    axes = [f"{key}={_axis(key, listed)}" for key, listed in values.items()]
    with Command("sweep") as command:
        page = command.folder / "page.html" if report is None else Path(os.fsdecode(report))
        command.set_model(model)
        command.add_flags({**flags, "set": axes, "coordinator": coordinator, "report": page})
        answer = command.run(note=lambda line: print(line, file=sys.stderr, flush=True))
        points = Sweep(answer.document, page.read_text(encoding="utf-8"))
    if answer.code != ANSWERED:
        warn("some points were not finished; see their `status` and `reason`")
    return points


def _axis(key: str, values: object) -> str:
    """What follows `KEY=`."""
    if isinstance(values, range) and values:
        return f"{values[0]}:{values[-1]}:{values.step}"
    if isinstance(values, str):
        return values
    typed = [text(value, f"each value of `{key}`") for value in (items(values) if is_list(values) else [values])]
    if not typed:
        raise BadInput(f"`{key}` has no values")
    for value in typed:
        # The command would take a time such as 01:30:15 for a range, and 1,500 for two values.
        if ":" in value or "," in value:
            raise BadInput(f'each value of `{key}` must be one number, but one is "{value}"')
    return ",".join(typed)
