"""The coordinate system of a result file: the attributes of its variable crs."""

from __future__ import annotations

import contextlib
from typing import Any, Mapping

from .._core.geometry import MeshGeometry
from .._gis.projections import grid_mapping
from .._support.extras import require
from ..errors import InputError, MissingExtra


def crs_attributes(mesh: MeshGeometry) -> dict[str, Any]:
    """CF reads grid_mapping_name with its parameters, or crs_wkt; QGIS wkt or epsg."""
    attributes: dict[str, Any] = {}
    x, y = mesh.x[mesh.used].mean(), mesh.y[mesh.used].mean()
    with contextlib.suppress(MissingExtra, InputError):  # A crs may be any name.
        attributes = grid_mapping(mesh.crs, x, y)
        # That was of the horizontal part alone.
        attributes["crs_wkt"] = require("pyproj", "WKT").CRS(mesh.crs).to_wkt()
    authority, _, code = mesh.crs.partition(":")
    if authority.upper() == "EPSG" and code.isdecimal() and len(code) < 10:
        return {**attributes, "epsg": int(code), "wkt": attributes.get("crs_wkt", "")}
    return {**attributes, "wkt": mesh.crs}


def crs_text(attributes: Mapping[str, Any]) -> str:
    """The mesh's crs again; empty if there are no attributes."""
    if "epsg" in attributes:
        return f"EPSG:{attributes['epsg']}"
    return str(attributes.get("wkt", ""))
