"""The records of monitors and structures as one table."""

from __future__ import annotations

import csv
from typing import Any, Iterator

from .._core.state import ModelState
from .._support.arguments import Path
from .._support.extras import require
from ..errors import InputError
from .frames import claim

_OF_MONITORS = {"time": "s", "surface": "m", "depth": "m", "u": "m/s", "v": "m/s"}
_OF_STRUCTURES = {"discharge": "m3/s", "upstream": "m", "downstream": "m"}


def gauge_table(model: ModelState) -> Any:
    pandas = require("pandas", "A table of gauges")
    return pandas.DataFrame(_rows(model), columns=["gauge", *_units(model)])


def write_gauges(model: ModelState, path: Path, overwrite: bool) -> None:
    name, rows = claim(path, overwrite), list(_rows(model))
    try:
        with open(name, "w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(
                ["gauge", *(f"{key} ({unit})" for key, unit in _units(model).items())]
            )
            writer.writerows([_as_text(gauge), *values] for gauge, *values in rows)
    except OSError as error:
        raise InputError(f"Cannot write {name}: {error}") from error


def _units(model: ModelState) -> dict[str, str]:
    return {**_OF_MONITORS, **(_OF_STRUCTURES if model._structure_names() else {})}


def _rows(model: ModelState) -> Iterator[tuple[Any, ...]]:
    """What a gauge does not record is None."""
    monitors = model._handle.settings().get("monitors") or {}
    records: dict[str, Any] = {name: model.monitor(name) for name in monitors}
    records.update({name: model.structure(name) for name in model._structure_names()})
    keys = _units(model)
    for gauge, record in records.items():
        held = {key: values.tolist() for key, values in vars(record).items()}
        missing = [None] * len(record.time)
        for values in zip(*(held.get(key, missing) for key in keys)):
            yield gauge, *values


def _as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
