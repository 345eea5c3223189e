"""Finds the coordinates in a table, and the column that parts its rows into shapes."""

from __future__ import annotations

import re
from typing import Any, Iterable

import numpy as np
from numpy.typing import NDArray

from .._support.arguments import Array
from ..errors import InputError

Table = dict[str, NDArray[Any]]

X, Y = ("x", "easting", "east", "e"), ("y", "northing", "north", "n")
Z = ("z", "elevation", "bed", "zb", "elev", "level", "height")
_LABELS = ("id", "fid", "part", "line", "polygon", "section", "river station")
_METRES = {"km": 1000.0, "cm": 0.01, "mm": 0.001}
_METRES |= dict.fromkeys(["m", "metre", "metres", "meter", "meters"], 1.0)
_METRES |= dict.fromkeys(["ft", "foot", "feet"], 0.3048)
_HEADER = re.compile(
    rf"(.*?)(?:(?:[ _]+(?:in )?|\s*[(\[])({'|'.join(_METRES)})[)\]]?)?"
)


def find(table: Iterable[str], names: tuple[str, ...]) -> str | None:
    """The header that is the earliest of these names, apart from its case and unit."""
    headers = {_split(header)[0]: header for header in table}
    return next((headers[name] for name in names if name in headers), None)


def lengths(path: str, table: Table, header: str) -> Array:
    """A column in metres."""
    values = table[header]
    if values.dtype.kind == "f" and np.isfinite(values).all():
        return np.asarray(values * _split(header)[1], float)
    row = next((n for n, v in enumerate(values) if not _is_number(v)), 0)
    raise InputError(
        f"{path}: its column {header!r} needs a number in every row, but row "
        f"{row + 1} of the data has {str(values[row])!r}."
    )


def _is_number(value: Any) -> bool:
    try:
        return bool(np.isfinite(float(str(value).replace(",", "."))))
    except ValueError:
        return False


def groups(table: Table) -> list[slice]:
    """The runs of rows that share a label: text, or else a number such as id."""
    count = len(next(iter(table.values())))
    texts = [header for header, values in table.items() if values.dtype.kind != "f"]
    for header in filter(None, [*texts, find(table, _LABELS)]):
        labels = table[header]
        ends = [0, *(np.flatnonzero(labels[1:] != labels[:-1]) + 1), count]
        if len(ends) > 2 and np.diff(ends).min() >= 2:
            return [slice(first, last) for first, last in zip(ends, ends[1:])]
    return [slice(0, count)]


def _split(header: str) -> tuple[str, float]:
    match = _HEADER.fullmatch(header.strip().lower())
    name, unit = (match[1], match[2]) if match else (header, None)
    return name.replace("_", " "), _METRES[unit or "m"]
