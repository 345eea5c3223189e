"""The Malpasset dam break, from the mesh and the text of a TELEMAC example."""

from __future__ import annotations

from pathlib import Path

from ..originals import selafin
from ..originals.repositories import TELEMAC
from ..originals.tables import Columns, made_from, named
from ..originals.text import find_columns

_EXAMPLE = TELEMAC / "examples/telemac2d/malpasset"
_MESH = _EXAMPLE / "geo_malpasset-small.slf"
_TEXT = _EXAMPLE / "doc/malpasset.tex"

bed_nodes = made_from(_MESH)(selafin.bed_nodes)
bed_triangles = made_from(_MESH)(selafin.bed_triangles)


@made_from(_TEXT)
def max_depth(text: Path) -> Columns:
    numbers, *measured = find_columns(text, r"\bP<n>" + " & <n>" * 4)
    columns = named(measured, "x_m", "y_m", "distance_from_dam_m", "max_depth_m")
    return {"gauge": [f"P{number:g}" for number in numbers], **columns}


@made_from(_TEXT)
def travel_times(text: Path) -> Columns:
    x, y = find_columns(text, r"\b[ABC] \(<n>~m ; <n>~m\)")
    (delays,) = find_columns(text, r"Recorded time from A .*: <n>~s")
    return {
        "transformer": ["A", "B", "C"],
        "x_m": x,
        "y_m": y,
        "time_after_A_s": [0, *delays],
    }
