"""Tables, and the converters that make them from originals."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from ..._support.files import replacing, writing
from .repositories import Original

Columns = Mapping[str, Any]
"""Columns by their headers. A single value stands for a column that repeats it."""

Parts = Iterator[Columns]
"""A table's rows, a few at a time."""

Function = Callable[..., Columns | Parts]
Table = dict[str, NDArray[Any]]

# More digits than any measurement has, but too few to show the round-off of a unit.
_DIGITS = "%.10g"


@dataclass(frozen=True)
class Converter:
    """Makes one table. Its function takes a copy of each original, in their order."""

    function: Function
    originals: tuple[Original, ...]

    @property
    def name(self) -> str:
        return self.function.__name__

    def __call__(self, *copies: Path) -> Table:
        made = self.function(*copies)
        table = stacked([made] if isinstance(made, Mapping) else made)
        return {header: _rounded(column) for header, column in table.items()}


def made_from(*originals: Original) -> Callable[[Function], Converter]:
    """Turns a function into the converter of the table that has its name."""
    return lambda function: Converter(function, originals)


def named(columns: Iterable[Any], *headers: str) -> Columns:
    return dict(zip(headers, columns, strict=True))


def stacked(parts: Iterable[Columns]) -> Table:
    """The rows of each part, below those of the part before."""
    tables = [_filled(part) for part in parts]
    return {
        header: np.concatenate([table[header] for table in tables])
        for header in tables[0]
    }


def rows_of(columns: Columns, chosen: Any) -> Table:
    """Picks rows by a mask, or orders them by their indices."""
    return {header: column[chosen] for header, column in _filled(columns).items()}


def write_table(table: Table, path: Path) -> None:
    """As CSV."""
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as draft, open(
        draft, "w", encoding="utf-8", newline=""
    ) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(table)
        writer.writerows(zip(*map(_cells, table.values())))


def _filled(columns: Columns) -> Table:
    arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    return {header: array.copy() for header, array in zip(columns, arrays)}


def _rounded(column: NDArray[Any]) -> NDArray[Any]:
    is_real = column.dtype.kind == "f"
    return np.char.mod(_DIGITS, column).astype(float) if is_real else column


def _cells(column: NDArray[Any]) -> NDArray[Any]:
    """A gap, which is NaN, is left empty."""
    if column.dtype.kind != "f":
        return column
    return np.where(np.isnan(column), "", np.char.mod(_DIGITS, column))
