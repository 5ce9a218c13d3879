"""Loading what `vslameval evaluate` and `vslameval score --out` wrote."""

from __future__ import annotations

import difflib
import json
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import InputError
from ._tables import load_table

#: The newest layout of summary.json that this package knows.
_SUMMARY_VERSION = 1


def _find_summary(path: Path) -> Path:
    candidates = [path, path / "evaluation" / "summary.json",
                  path / "summary.json"]
    for candidate in candidates:
        if candidate.is_file():
            return candidate
    raise InputError(f"{path}: no summary.json here. Run `vslameval evaluate`"
                     " on the log, or `vslameval score` with --out.")


def _flatten(tree: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    leaves = {}
    for key, value in tree.items():
        if isinstance(value, dict):
            leaves.update(_flatten(value, f"{prefix}{key}."))
        elif not isinstance(value, list):
            leaves[prefix + key] = value
    return leaves


def load_summary(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Reads a summary, with None for whatever could not be computed.

    The path is a log, its `evaluation` folder, the folder of `score --out`, or
    the `summary.json` itself. A missing or damaged file raises InputError.
    """
    file = _find_summary(Path(path))
    try:
        summary = json.loads(file.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: this is no JSON ({error}). Name a"
                         " summary.json, or evaluate again.") from None

    if not isinstance(summary, dict) or "version" not in summary:
        raise InputError(f"{file}: this is no summary of VslamEval's. Name a"
                         " log that has been evaluated.")
    if summary["version"] != _SUMMARY_VERSION:
        raise InputError(f"{file}: this package cannot read version"
                         f" {summary['version']} of a summary. Update it.")
    return summary


class Results:
    """The summary and the tables of one evaluation. See `load_results`."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        file = _find_summary(Path(path))
        #: The folder that holds `summary.json` and `data`.
        self.folder: Path = file.parent.resolve()
        #: All of `summary.json`, with None for what could not be computed.
        self.summary: dict[str, Any] = load_summary(file)

    @property
    def warnings(self) -> list[dict[str, str]]:
        """Why the figures may mislead: a `code` and a `message` for each."""
        return list(self.summary.get("warnings", []))

    @property
    def table_names(self) -> list[str]:
        """The names that `table` takes, such as "trajectory"."""
        return sorted(file.stem for file in self.folder.glob("data/*.dat"))

    def figure(self, path: str) -> Any:
        """One value of the summary, such as "trajectory.ate.rmse".

        It is None if it, or the section that would hold it, could not be
        computed. A name that the summary does not have raises KeyError.
        """
        figures = self.figures()
        if path in figures:
            return figures[path]

        value: Any = self._sections()
        for key in path.split("."):
            if value is None:
                return None
            if not isinstance(value, dict) or key not in value:
                similar = difflib.get_close_matches(path, figures, n=1)
                hint = f' Did you mean "{similar[0]}"?' if similar else ""
                raise KeyError(f'The summary has no "{path}".{hint}')
            value = value[key]
        return value

    def figures(self) -> dict[str, Any]:
        """Every value of the summary by its path: one row of a DataFrame.

        Under "warnings" are the warnings' codes, with spaces between them.
        """
        codes = dict.fromkeys(warning["code"] for warning in self.warnings)
        return {**_flatten(self._sections()), "warnings": " ".join(codes)}

    def table(self, name: str) -> dict[str, NDArray[Any]]:
        """A table as an array for each column, as `pandas.DataFrame` takes it.

        What is unknown is NaN. The table "values" also gets each value's
        `name`. A table that the evaluation does not have raises KeyError.
        """
        if name not in self.table_names:
            raise KeyError(f'{self.folder} has no table "{name}". It has:'
                           f' {", ".join(self.table_names)}.')

        columns = load_table(self.folder / "data" / f"{name}.dat")
        if name == "values":
            names = [value["name"] for value in self.summary["values"]]
            columns["name"] = np.array(names, np.str_)[columns["value"]]
        return columns

    def _sections(self) -> dict[str, Any]:
        """The summary, with the list of the system's values keyed by name."""
        if "values" not in self.summary:
            return self.summary
        by_name = {value["name"]: value for value in self.summary["values"]}
        return {**self.summary, "values": by_name}


def load_results(path: str | os.PathLike[str]) -> Results:
    """Opens the results of `vslameval evaluate`, or of `score --out`.

    The path is as for `load_summary`. Nothing is evaluated, and a table is
    read only when it is asked for.
    """
    return Results(path)
