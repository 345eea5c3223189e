"""The Rhine at Wesel, from a TELEMAC example."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..originals import selafin
from ..originals.repositories import TELEMAC
from ..originals.tables import Columns, made_from, named, rows_of
from ..originals.text import read_columns

_EXAMPLE = TELEMAC / "examples/telemac2d/wesel"
_MESH = _EXAMPLE / "geo_wesel.slf"

# TELEMAC's codes for a boundary node's level: free at an inflow, given at an outflow.
_FREE_LEVEL, _GIVEN_LEVEL = 4, 5

bed_nodes = made_from(_MESH)(selafin.bed_nodes)
bed_triangles = made_from(_MESH)(selafin.bed_triangles)


@made_from(_EXAMPLE / "fo1_wesel.txt")
def water_levels(sections: Path) -> Columns:
    # The first and last rows only pad the reach, with the levels of their neighbours.
    *measured, river_km = read_columns(sections, skip=2)[:, 1:-1]
    marks = "left_x_m", "left_y_m", "right_x_m", "right_y_m"
    return {"river_km": river_km, **named(measured, *marks, "water_level_m")}


@made_from(_EXAMPLE / "geo_wesel.cli", _MESH)
def open_boundaries(conditions: Path, mesh: Path) -> Columns:
    level_code, *_, numbers, _ = read_columns(conditions)
    node = numbers.astype(int)
    places = rows_of(selafin.bed_nodes(mesh), node - 1)
    boundary = {
        "kind": np.where(level_code == _FREE_LEVEL, "inflow", "outflow"),
        "node": node,
        "x_m": places["x_m"],
        "y_m": places["y_m"],
    }
    return rows_of(boundary, np.isin(level_code, [_FREE_LEVEL, _GIVEN_LEVEL]))
