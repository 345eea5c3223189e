"""Yen and Lee's bend, from TELEMAC's examples, which hold it in map coordinates."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..._support.arguments import Array
from ..originals.repositories import TELEMAC
from ..originals.tables import Columns, made_from, stacked
from ..originals.text import read_columns

_BEND = TELEMAC / "examples/gaia/yen-t2d"

# The bend's centre on the example's map, the inner bank's radius, and the depth h0 (m).
_CENTRE_X, _CENTRE_Y = 101.182, 42.6371
_INNER_RADIUS = 3.5
_BASE_DEPTH = 0.0544


@made_from(
    _BEND / "data/yen_90profilexy-koor.dat", _BEND / "data/yen_180profilexy-koor.dat"
)
def bed_change(at_90: Path, at_180: Path) -> Columns:
    return stacked([_section(90, at_90), _section(180, at_180)])


@made_from(TELEMAC / "examples/gaia/cvsm-t2d/data/yen_90profilexy-dm.dat")
def grain_size_90deg(profile: Path) -> Columns:
    x, y, size_mm, _ = read_columns(profile)
    return {**_across(x, y), "grain_size_m": size_mm / 1000}


@made_from(_BEND / "t2d_zulauf.qsl")
def hydrograph(boundaries: Path) -> Columns:
    # The last row only holds the base flow on, long after the flood.
    time, discharge, level = read_columns(boundaries, skip=5)[:, :-1]
    return {
        "time_s": time,
        "discharge_m3_s": discharge,
        "outlet_depth_m": _BASE_DEPTH + level - level[0],
    }


def _section(degrees: int, profile: Path) -> Columns:
    x, y, relative_change = read_columns(profile)
    return {
        "section_deg": degrees,
        **_across(x, y),
        "bed_change_over_h0": relative_change,
        "bed_change_m": relative_change * _BASE_DEPTH,
    }


def _across(x: Array, y: Array) -> Columns:
    """The map's coordinates are given to 0.1 mm, so further digits are noise."""
    radius = np.hypot(x - _CENTRE_X, y - _CENTRE_Y).round(4)
    return {"distance_from_inner_bank_m": radius - _INNER_RADIUS, "radius_m": radius}
