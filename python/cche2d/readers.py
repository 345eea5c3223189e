"""Meshes, series and tables from files. The library does the reading.

Each reader takes the options that settle an ambiguous file, such as sheet, column,
unit, time_unit, time_zone, day_first, decimal and missing. The manual lists them all.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, cast

from numpy.typing import NDArray

from ._gis.data import Data
from ._gis.mesh_files import is_mesh_file
from ._gis.places import Place
from ._gis.raster_files import RASTER_FORMATS
from ._gis.shape_files import suffix
from ._support.arguments import Path, Values, as_path
from .boundaries import RatingCurve, Series
from .mesh import Mesh
from .terrain import read_terrain


@dataclass(frozen=True)
class _SeriesWithUnit(Series):
    """A model warns if the quantity, such as "length", does not suit its use."""

    quantity: str | None = None


def read_mesh(path: Path, bed: Values | Path | None = None, **options: Any) -> Mesh:
    """From CCHE .geo, Delft3D .grd, or a table of i, j, x, y and bed, as iRIC's.

    bed replaces the file's own: as for Mesh, or the path of a .dep or of a raster.
    """
    file = as_path(path).decode()
    if suffix(bed) in RASTER_FORMATS or is_mesh_file(bed):
        levels = {key: options.pop(key, None) for key in ("unit", "positive")}
        levels["xy_unit"] = levels["unit"] and options.get("xy_unit")
        bed = read_terrain(cast(Path, bed), crs=options.get("crs"), **levels)
    if bed is None or isinstance(bed, str) or hasattr(bed, "__fspath__"):
        return Mesh._make(file=file, bed=bed, **options)
    flat = Mesh._make(file=file, bed=0, **options)
    values: Any = bed
    masks = options.get("mask_missing", False)
    return Mesh(flat.x, flat.y, values, flat.active, crs=flat.crs, mask_missing=masks)


def read_series(path: Path, **options: Any) -> Series:
    """Values in time, in SI units, from a table, a workbook or a gauge file."""
    data = Data("series", path, options)
    fields = data["times"], data["values"], data.text("start") or None
    quantity = data.text("quantity")
    return _SeriesWithUnit(*fields, quantity) if quantity else Series(*fields)


def read_rating_curve(path: Path, side: Place = "east", **options: Any) -> RatingCurve:
    """An outlet, from a table of discharges and levels. span and name are its own."""
    place = {key: options.pop(key, None) for key in ("span", "name")}
    data = Data("rating-curve", path, options)
    return RatingCurve(side, data["discharges"], data["levels"], **place)


def read_table(path: Path, **options: Any) -> dict[str, NDArray[Any]]:
    """Each column by its header, in the file's own units.

    A column without any number is text; in the others, what is no number is NaN.
    """
    return Data("table", path, options).columns()
