"""The records of monitors and structures as one table."""

from __future__ import annotations

import csv
import os
from typing import Any, Iterator

from .._core.state import ModelState
from .._support.arguments import Path
from .._support.extras import require
from .._support.files import claim, replacing, unused_name, writing
from ..errors import warn

_OF_MONITORS = {"time": "s", "surface": "m", "depth": "m", "u": "m/s", "v": "m/s"}
_OF_STRUCTURES = {"discharge": "m3/s", "upstream": "m", "downstream": "m"}


def gauge_table(model: ModelState) -> Any:
    pandas = require("pandas", "A table of gauges")
    return pandas.DataFrame(_rows(model), columns=["gauge", *_units(model)])


def write_gauges(model: ModelState, path: Path, overwrite: bool) -> None:
    with replacing(claim(path, overwrite)) as draft:
        with open(draft, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(_lines(model))


def save_other_rows(model: ModelState, path: str) -> None:
    """Moves a table aside if it has rows that writing the model's would lose."""
    with writing(path):
        if not os.path.isfile(path) or _is_part_of(model, path):
            return
        aside = unused_name(os.path.realpath(path))
        os.rename(os.path.realpath(path), aside)
    warn(f"{path} has rows that the model lacks, so it is kept as {aside}.")


def _is_part_of(model: ModelState, path: str) -> bool:
    # Each search goes on from the line that the last one found.
    own = _lines(model)
    with open(path, newline="", encoding="utf-8", errors="replace") as file:
        try:
            return all(line in own for line in csv.reader(file))
        except csv.Error:
            return False


def _lines(model: ModelState) -> Iterator[list[str]]:
    """The cells of the file, from its header on."""
    yield ["gauge", *(f"{key} ({unit})" for key, unit in _units(model).items())]
    for gauge, *values in _rows(model):
        yield [_as_text(gauge), *("" if v is None else str(v) for v in values)]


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
