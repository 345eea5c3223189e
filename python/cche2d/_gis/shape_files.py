"""Shapes from Shapefiles, GeoPackages, GeoJSON and tables."""

from __future__ import annotations

import json
import os
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from .._support.arguments import Path, as_path
from .._support.extras import require
from ..errors import InputError
from . import columns, projections
from .data import Data
from .shape import Shape, from_geojson

_GEOJSON = {".geojson", ".json"}
SHAPE_FORMATS = {".shp", ".gpkg"} | _GEOJSON


def suffix(value: object) -> str:
    """Of a path, in lower case. Empty for anything else."""
    return (
        PurePath(value).suffix.lower() if isinstance(value, (str, os.PathLike)) else ""
    )


def read_shapes(path: Path, layer: str | None = None, **options: Any) -> list[Shape]:
    """The lines or polygons of a Shapefile, GeoPackage, GeoJSON file or table.

    Each serves wherever a line or polygon is wanted. layer picks one of a GeoPackage.
    A table's rows are grouped by its text column, or id; options are read_table's.
    """
    file = as_path(path).decode()
    if suffix(file) not in SHAPE_FORMATS:
        return _read_table(file, options)
    if options:
        raise InputError(f"{file}: {', '.join(options)} is only for a table.")
    try:
        is_json = suffix(file) in _GEOJSON
        shapes = _read_geojson(file) if is_json else _read_layer(file, layer)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"Cannot read {file}: {error}") from error
    if not shapes:
        raise InputError(f"{file}: it holds no shapes.")
    return shapes


def _read_geojson(path: str) -> list[Shape]:
    with open(path, encoding="utf-8-sig") as file:
        content = json.load(file)
    shapes = from_geojson(content, "")
    named = content.get("crs") if shapes else None
    crs = named.get("properties", {}).get("name") if isinstance(named, dict) else named
    if crs:
        return [replace(shape, crs=str(crs)) for shape in shapes]
    spans = (projections.bounds_of(*shape.points.T) for shape in shapes)
    if all(map(projections.could_be_degrees, spans)):
        return [replace(s, crs="EPSG:4326", _crs_is_assumed=True) for s in shapes]
    return shapes


def _read_layer(path: str, layer: str | None) -> list[Shape]:
    fiona = require("fiona", "Reading a Shapefile or a GeoPackage")
    with open(path, "rb"):
        layers = fiona.listlayers(path)
    if (layer is None and len(layers) > 1) or layer not in (None, *layers):
        raise InputError(f"give layer= one of {', '.join(map(repr, layers))}.")
    shapes = []
    with fiona.open(path, layer=layer) as features:
        crs = features.crs_wkt or ""
        # A GeoPackage must name a system, and has these for data without one.
        crs = "" if projections.title(crs).startswith("Undefined") else crs
        for feature in features:
            geometry = feature["geometry"]
            geometry = getattr(geometry, "__geo_interface__", geometry)
            shapes += from_geojson(geometry, crs, dict(feature["properties"]))
    return shapes


def _read_table(path: str, options: dict[str, Any]) -> list[Shape]:
    table = Data("table", path, options).columns()
    x, y = columns.find(table, columns.X), columns.find(table, columns.Y)
    z, crs = columns.find(table, columns.Z), ""
    is_half_named = bool(x) != bool(y)
    if not (x and y):
        x = columns.find(table, ("lon", "longitude"))
        y, crs = columns.find(table, ("lat", "latitude")), "EPSG:4326"
    if not (x and y):
        numeric = [name for name, values in table.items() if values.dtype.kind == "f"]
        if is_half_named or x or y:
            raise InputError(f"{path}: its header names only one of x and y.")
        if len(numeric) != 2:
            raise InputError(
                f"{path}: it needs 2 numeric columns, or a header that names x and y."
            )
        x, y = numeric
        z, crs = None, ""
    axes = [x, y]
    if z and table[z].dtype.kind == "f" and not np.isnan(table[z]).any():
        axes.append(z)
    points = np.column_stack([columns.lengths(path, table, axis) for axis in axes])

    def shape(rows: slice) -> Shape:
        others = {name: v[rows] for name, v in table.items() if name not in (x, y)}
        shared = {name: v[0].item() for name, v in others.items() if (v == v[0]).all()}
        kind = "LineString" if len(points[rows]) > 1 else "MultiPoint"
        return Shape(kind, points[rows], shared, crs)

    return [shape(rows) for rows in columns.groups(table)]
