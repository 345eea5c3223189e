"""The coordinate system of a result file: the attributes of its variable crs."""

from __future__ import annotations

import re
from typing import Any, Mapping

from .._core.geometry import MeshGeometry
from .._gis.projections import grid_mapping
from .._support.extras import require
from ..errors import InputError, MissingExtra


def crs_attributes(mesh: MeshGeometry) -> dict[str, Any]:
    """CF reads grid_mapping_name with its parameters, or crs_wkt; QGIS wkt or epsg."""
    attributes, wkt = _of_cf(mesh), mesh.crs
    if code := re.fullmatch(r"EPSG:(\d{1,9})", mesh.crs, re.IGNORECASE):
        attributes["epsg"] = int(code[1])
        wkt = _wkt_of_code(mesh.crs) or attributes.get("crs_wkt", "")
    if wkt:
        attributes["wkt"] = wkt
    if "[" in wkt:  # A mesh's crs may also be a PROJ string, or any name.
        attributes["crs_wkt"] = wkt
    return attributes


def crs_text(attributes: Mapping[str, Any]) -> str:
    """The mesh's crs again; empty if there are no attributes."""
    if "epsg" in attributes:
        return f"EPSG:{attributes['epsg']}"
    return str(attributes.get("wkt", ""))


def _of_cf(mesh: MeshGeometry) -> dict[str, Any]:
    x, y = mesh.x[mesh.used].mean(), mesh.y[mesh.used].mean()
    try:
        return grid_mapping(mesh.crs, x, y)
    except (MissingExtra, InputError):
        return {}


def _wkt_of_code(code: str) -> str:
    try:
        return str(require("rasterio.crs", "WKT").CRS.from_string(code).to_wkt())
    except (ImportError, ValueError):
        return ""
