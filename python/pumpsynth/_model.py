"""A dict as the text of a model file."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from ._errors import BadInput
from ._pandas import is_pandas, rows
from ._values import is_bool, is_instance, is_list, items, text

# The keys that name a file, and what that holds.
_FILES = {"demand.log": "Demand", "demand.csv": "Demand", "cost.prices": "Price", "cost.csv": "Price"}

Saver = Callable[[Any, str, str], str]
"""Saves a pandas object, given its name and what it holds, and returns the file's path."""


def to_toml(model: Mapping[str, Any], save: Saver) -> str:
    """The model's text. A key whose value is None is left out."""
    return "\n".join(_entries(model, "", save))


def _entries(table: Mapping[Any, Any], prefix: str, save: Saver) -> list[str]:
    given = [(str(key), value) for key, value in table.items() if value is not None]
    return [f"{_quoted(key)} = {_value(value, prefix + key, save)}" for key, value in given]


def _value(value: Any, key: str, save: Saver) -> str:
    if is_pandas(value) and key in _FILES:
        return _quoted(save(value, f"`{key}`", _FILES[key]))
    if is_list(value) and key in _FILES:
        raise BadInput(f"`{key}` must be a path, a Series or a DataFrame, but is of type {type(value).__name__}")
    if is_pandas(value) and key in ("demand", "cost", "cost.tariff", "demand.segments") and value.ndim == 1:
        table = key.partition(".")[0]
        keys = " or ".join(f"`{file}`" for file in _FILES if file.startswith(table))
        raise BadInput(f"`{key}` cannot be a Series; give that as {keys}")
    if is_instance(value, "pandas", "DataFrame"):
        value = rows(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value, key + ".", save)) + "}"
    if is_list(value):
        written = [_value(item, f"{key}[{number}]", save) for number, item in enumerate(items(value), 1)]
        return "[" + ", ".join(written) + "]"
    # A model may have any number or time in quotes, and a fraction only so.
    typed = text(value, f"`{key}`")
    return typed if is_bool(value) else _quoted(typed)


def _quoted(typed: str) -> str:
    """A string of JSON is one of TOML, but for one character."""
    return json.dumps(typed, ensure_ascii=False).replace("\x7f", "\\u007f")
