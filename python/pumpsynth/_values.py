"""Python's values as the text that a person would have typed for them."""

import datetime
import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from ._errors import BadInput


def is_instance(value: object, module: str, *classes: str) -> bool:
    """`isinstance` for an optional library. If nobody has imported it, no value can be one of its."""
    library = sys.modules.get(module)
    return library is not None and isinstance(value, tuple(getattr(library, name) for name in classes))


def is_bool(value: object) -> bool:
    """Whether it is Python's or numpy's True or False."""
    return isinstance(value, bool) or is_instance(value, "numpy", "bool_")


def is_list(value: object) -> bool:
    """Whether it is several values, such as a list, a range or an array."""
    is_single = isinstance(value, (str, bytes, Mapping)) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_single


def items(values: Any) -> Iterable[Any]:
    """The values of a list, a Series or an Index."""
    listed: Iterable[Any] = values
    if is_instance(values, "pandas", "Series", "Index"):
        if hasattr(values.array, "to_pydatetime"):
            # These are made and printed many times faster than Timestamps.
            listed = values.array.to_pydatetime()
        elif str(values.dtype).lower() in ("float16", "float32"):
            # Left to itself, pandas would widen 0.1 to 0.10000000149.
            listed = values.array
    return listed


def text(value: Any, name: str) -> str:
    """One value. A float is the decimal that it prints as, so 0.1 is one tenth. Errors call it `name`."""
    if isinstance(value, (float, Decimal, datetime.date, datetime.time, datetime.tzinfo)):
        return str(value)
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if is_bool(value):
        return "true" if value else "false"
    if is_instance(value, "numpy", "datetime64", "timedelta64"):
        # In its usual nanoseconds, `item` would give a plain number.
        return text(value.astype(f"{value.dtype.kind}8[us]").item(), name)
    if isinstance(value, numbers.Real):
        return str(value)
    if isinstance(value, datetime.timedelta):
        return _clock(value)
    if is_instance(value, "pandas", "Period"):
        return str(value.start_time)
    if is_instance(value, "numpy", "ndarray") and value.ndim == 0:
        return text(value[()], name)
    raise BadInput(f"{name} must be a number, a time, a path or text, but is of type {type(value).__name__}")


def _clock(length: datetime.timedelta) -> str:
    """A length of time as `30:00:15`, which the command converts to the model's unit."""
    seconds, fraction = divmod(abs(length), datetime.timedelta(seconds=1))
    sign = "-" if length < datetime.timedelta(0) else ""
    decimals = f".{fraction.microseconds:06}" if fraction else ""
    return f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{decimals}"
