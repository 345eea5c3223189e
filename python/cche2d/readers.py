"""Meshes, series and tables from files. The library does the reading.

Each reader takes the options that settle an ambiguous table: column, unit, time_unit,
day_first, decimal and missing.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._binding.library import create, fetch, fetch_text, free_with
from ._core.encoding import Encoder
from ._support.arguments import Array, Path, Values, as_path
from .boundaries import RatingCurve, Series
from .errors import warn
from .mesh import Mesh


class Data:
    """What the library has read from a file."""

    def __init__(self, kind: str, path: Path, options: dict[str, Any]) -> None:
        request = {**options, "type": kind, "file": as_path(path).decode()}
        self._handle = create("data_read", Encoder().to_json("", request))
        free_with(self, "data_free", self._handle)
        self.names = self.text("names").split("\n")
        warn(self.text("warnings"))

    def __getitem__(self, name: str) -> Array:
        return fetch("data_get", np.float64, self._handle, name.encode())

    def text(self, name: str) -> str:
        return fetch_text("data_get_text", self._handle, name)


def read_mesh(path: Path, bed: Values | Path | None = None, **options: Any) -> Mesh:
    """From CCHE .geo, Delft3D .grd, or a table of i, j, x, y and bed, as iRIC's.

    bed replaces the file's own: as for Mesh, or the path of a .dep or an ASCII grid.
    """
    file = as_path(path).decode()
    if bed is None or isinstance(bed, str) or hasattr(bed, "__fspath__"):
        return Mesh._make(file=file, bed=bed, **options)
    flat = Mesh._make(file=file, bed=0, **options)
    values: Any = bed
    masks = options.get("mask_missing", False)
    return Mesh(flat.x, flat.y, values, flat.active, crs=flat.crs, mask_missing=masks)


def read_series(path: Path, **options: Any) -> Series:
    """Values in time, in SI units, from a table or a USGS RDB file."""
    data = Data("series", path, options)
    return Series(data["times"], data["values"], data.text("start") or None)


def read_rating_curve(path: Path, side: str = "east", **options: Any) -> RatingCurve:
    """An outlet, from a table of discharges and levels. span and name are its own."""
    place = {key: options.pop(key, None) for key in ("span", "name")}
    data = Data("rating-curve", path, options)
    return RatingCurve(side, data["discharges"], data["levels"], **place)


def read_table(path: Path, **options: Any) -> dict[str, NDArray[Any]]:
    """Each column by its header, in the file's own units.

    A column without any number is text; in the others, what is no number is NaN.
    """
    data = Data("table", path, options)
    columns: dict[str, NDArray[Any]] = {name: data[name] for name in data.names}
    for name, values in columns.items():
        if np.isnan(values).all():
            columns[name] = np.array(data.text(f"cells:{name}").split("\n"))
    return columns
