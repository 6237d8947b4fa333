"""A pandas object as the CSV file, or the rows of a model, that would hold the same data.

Nothing is interpreted here. Units, summer time and gaps are left to the reader of files.
"""

import csv
import re
from pathlib import Path
from typing import Any

from ._errors import BadInput
from ._values import is_instance, items, text

# The reader takes 1.250 for 1250 if the model says that decimals have a comma. 1.2500 has one meaning.
_LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")


def is_pandas(value: object) -> bool:
    """Whether it is a Series or a DataFrame."""
    return is_instance(value, "pandas", "Series", "DataFrame")


def rows(frame: Any) -> list[dict[Any, Any]]:
    """The rows of a DataFrame, each without its missing values."""
    if any(frame.index.names):
        frame = frame.reset_index()
    found: list[dict[Any, Any]] = [{} for _ in range(len(frame))]
    for key, column in frame.items():
        for row, value, is_missing in zip(found, items(column), column.isna()):
            if not is_missing:
                row[key] = value
    return found


def write_csv(data: Any, path: Path, name: str, holds: str) -> None:
    """Writes a Series or a DataFrame, which errors call `name`. A Series with no name is headed `holds`."""
    if data.ndim == 2:
        columns = [(_heading(label), column) for label, column in data.items()]
    else:
        columns = [(_heading(data.name) if isinstance(data.name, (str, tuple)) and data.name else holds, data)]
    columns = _index_columns(data.index, len(columns), name) + columns
    cells = [_cells(column, f'each "{heading}" in {name}') for heading, column in columns]
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        # Quotes keep a semicolon or a space in a heading from being taken for the separator.
        csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow(heading for heading, _ in columns)
        # A blank row would be passed over, and where rows have no times, that would shift all after it.
        csv.writer(file, lineterminator="\n").writerows(row if any(row) else ["NaN"] * len(row) for row in zip(*cells))


def _heading(label: object) -> str:
    """A label of several levels, such as ("Flow", "L/s"), becomes `Flow (L/s)`."""
    first, *others = label if isinstance(label, tuple) else [label]
    return str(first) + "".join(f" ({other})" for other in others if other != "")


def _index_columns(index: Any, width: int, name: str) -> list[tuple[str, Any]]:
    """The index, unless it only numbers the rows of `width` columns."""
    if index.nlevels > 1:
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        return [(_heading(level.name or ""), level) for level in levels]
    if isinstance(index.name, str) and index.name:
        return [(index.name, index)]
    if index.dtype.kind not in "iuf":
        return [("Time", index)]
    counts_rows = index.dtype.kind != "f" and (width > 1 or list(index) == list(range(len(index))))
    if counts_rows:
        return []
    raise BadInput(
        f"the index of {name} may hold times, or the numbers of rows. "
        'Name it with `.rename_axis("time")`, or drop it with `.reset_index(drop=True)`'
    )


def _cells(column: Any, name: str) -> list[str]:
    """A missing value is an empty cell, as in `to_csv`."""
    gaps = column.isna().tolist()
    cells = ["" if is_missing else _cell(value, name) for value, is_missing in zip(items(column), gaps)]
    if column.dtype.kind == "f" and not all(gaps):
        # The reader chooses a column by the first rows. It would overlook a meter that begins with empty cells.
        first = gaps.index(False)
        cells[:first] = ["NaN"] * first
    return cells


def _cell(value: object, name: str) -> str:
    cell = text(value, name)
    is_doubtful = not isinstance(value, str) and _LIKE_THOUSANDS.fullmatch(cell)
    return cell + "0" if is_doubtful else cell
