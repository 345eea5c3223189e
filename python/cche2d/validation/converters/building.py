"""Soares-Frazão and Zech's dam break, from the journal's supplement in SWALS."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..originals.repositories import PTHA
from ..originals.tables import Columns, Parts, made_from, rows_of, stacked
from ..originals.text import read_columns

_EXAMPLE = PTHA / "propagation/SWALS/examples/isolated_building"
_SUPPLEMENT = replace(
    _EXAMPLE / "tjhr_a_9521830_sup_0001",
    licence="the measurements are free to use if their paper is cited",
)
_OBSTACLES = "dam_1", "dam_2", "building"
_FIELD_TIMES = 1, 3, 5, 10, 15

# The fields' origin, the middle of the gate, seen from the reservoir's corner (m).
_GATE_X, _GATE_Y = 7.55, 1.8


@made_from(_SUPPLEMENT / "building_gauges_h.txt")
def gauge_depth(records: Path) -> Columns:
    time, *depths = read_columns(records, "\t", skip=2)
    by_gauge = {f"G{number}_m": depth for number, depth in enumerate(depths, 1)}
    return {"time_s": time, **by_gauge}


@made_from(_SUPPLEMENT / "building_gauges_uv.txt")
def gauge_velocity(records: Path) -> Columns:
    time, *components = read_columns(records, "\t", skip=2)
    samples = stacked(
        {"gauge": f"G{number}", "time_s": time, "u_m_s": u, "v_m_s": v}
        for number, (u, v) in enumerate(zip(components[::2], components[1::2]), 1)
    )
    return rows_of(samples, np.isfinite(samples["u_m_s"]))


@made_from(*(_SUPPLEMENT / f"building_vel_t{time:02}.txt" for time in _FIELD_TIMES))
def velocity_fields(*files: Path) -> Parts:
    fields = [read_columns(file, skip=2) for file in files]
    for time, (x, y, u, v) in zip(_FIELD_TIMES, fields):
        yield {
            "time_s": time,
            "x_m": x + _GATE_X,
            "y_m": y + _GATE_Y,
            "u_m_s": u,
            "v_m_s": v,
        }


@made_from(_EXAMPLE / "point_gauges.csv")
def gauges(points: Path) -> Columns:
    x, y, numbers = read_columns(points, ",", skip=1)
    return {"gauge": [f"G{number:g}" for number in numbers], "x_m": x, "y_m": y}


@made_from(*(_EXAMPLE / f"poly/{name}.csv" for name in _OBSTACLES))
def obstacles(*files: Path) -> Parts:
    outlines = [read_columns(file, ",", skip=1) for file in files]
    for name, (x, y, _) in zip(_OBSTACLES, outlines):
        yield {"obstacle": name, "x_m": x, "y_m": y}
