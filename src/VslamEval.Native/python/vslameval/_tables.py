"""Reading the data files of an evaluation."""

from __future__ import annotations

import os
from array import array
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import InputError

#: The columns that hold a count, an id, a flag or a position in a list.
_INTEGER_COLUMNS = {
    "age", "count", "estimated", "frame", "id", "occluded", "outlier",
    "planner", "scored", "seed", "size", "true", "unbounded", "value"}

#: Beyond this, a float is too large for a 64-bit integer.
_INTEGER_LIMIT = 2.0 ** 63


def _typed(name: str, column: NDArray[np.float64]) -> NDArray[Any]:
    fits = (column == np.rint(column)) & (np.abs(column) < _INTEGER_LIMIT)
    is_integer = name in _INTEGER_COLUMNS and fits.all()
    return column.astype(np.int64 if is_integer else np.float64)


def _parse_row(line: str, names: list[str], place: str) -> list[float]:
    cells = line.split()
    if len(cells) != len(names):
        raise InputError(
            f"{place}: this row has {len(cells)} cells, and the comment above"
            f" the rows names {len(names)} columns. Name a .dat file of an"
            " evaluation, or evaluate again.")
    try:
        return [float(cell) for cell in cells]
    except ValueError:
        raise InputError(f"{place}: a cell of this row is no number."
                         " Evaluate again.") from None


def load_table(path: str | os.PathLike[str]) -> dict[str, NDArray[Any]]:
    """Reads a `.dat` file into an array for each column, by its name.

    `pandas.DataFrame` takes the result as it is. Counts and ids are integers,
    and what is unknown is NaN. A missing or damaged file raises InputError.
    """
    if not Path(path).is_file():
        raise InputError(f"{path}: no such file. Check the path.")

    names: list[str] = []
    numbers = array("d")
    with open(path, encoding="utf-8-sig", errors="replace") as file:
        for number, line in enumerate(file, start=1):
            text = line.strip()
            if text.startswith("#"):
                # The last comment before the first row names the columns.
                names = names if numbers else text.lstrip("#").split()
            elif text:
                numbers.extend(_parse_row(text, names, f"{path}:{number}"))

    if not names or len(set(names)) < len(names):
        raise InputError(f"{path}: no comment names each column once. Name a"
                         " .dat file of an evaluation, or evaluate again.")
    rows = np.array(numbers, np.float64).reshape(-1, len(names))
    return {name: _typed(name, rows[:, i]) for i, name in enumerate(names)}
