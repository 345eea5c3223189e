"""The monitors' records as one table."""

from __future__ import annotations

import csv
from typing import Any, Iterator

from .._core.state import ModelState
from .._support.arguments import Path
from .._support.extras import require
from ..errors import InputError
from .frames import claim

_UNITS = {"time": "s", "surface": "m", "depth": "m", "u": "m/s", "v": "m/s"}


def gauge_table(model: ModelState) -> Any:
    pandas = require("pandas", "A table of gauges")
    return pandas.DataFrame(_rows(model), columns=["gauge", *_UNITS])


def write_gauges(model: ModelState, path: Path, overwrite: bool) -> None:
    name, rows = claim(path, overwrite), list(_rows(model))
    try:
        with open(name, "w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(
                ["gauge", *(f"{key} ({unit})" for key, unit in _UNITS.items())]
            )
            writer.writerows([_as_text(gauge), *values] for gauge, *values in rows)
    except OSError as error:
        raise InputError(f"Cannot write {name}: {error}") from error


def _rows(model: ModelState) -> Iterator[tuple[Any, ...]]:
    for gauge in model._handle.settings().get("monitors") or {}:
        monitor = model.monitor(gauge)
        for values in zip(*(getattr(monitor, key).tolist() for key in _UNITS)):
            yield gauge, *values


def _as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
