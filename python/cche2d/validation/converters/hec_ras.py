"""HEC-RAS's inflows and levels, from the validation of ANUGA."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ..originals.repositories import ANUGA
from ..originals.tables import Columns, made_from, rows_of
from ..originals.text import find_columns, read_columns, read_text

_CASES = (
    ANUGA.at("c11406f3e38f2236e9907fc4d5a7b8b38c66d0bd")
    / "validation_tests/behaviour_only"
)
_LEVEE = _CASES / "lateral_weir_hecras/hecras_riverwall_anugaTest"
_BRIDGE = _CASES / "bridge_hecras2/hecras_bridge_test"

# HEC-RAS counts its stations upstream, and the inlet is at this one (m).
_INLET_STATION = 1000
_MINUTE, _HOUR = 60, 3600


@made_from(_LEVEE / "gauges.csv")
def levee_levels(gauges: Path) -> Columns:
    return _levels(gauges, "{reach}_x{x}_m")


@made_from(_BRIDGE / "gauges.csv")
def bridge_levels(gauges: Path) -> Columns:
    return _levels(gauges, "x{x}_m")


@made_from(_LEVEE / "riverwall_ANUGA.u01")
def levee_inflow(flows: Path) -> Columns:
    """That of the middle channel, without the rows inside its long steady stretch."""
    inflow = _first_inflow(flows)
    changes = np.diff(inflow["discharge_m3s"]) != 0
    return rows_of(inflow, np.r_[True, changes[:-1] | changes[1:], True])


@made_from(_BRIDGE / "ras_bridge.u01")
def bridge_inflow(flows: Path) -> Columns:
    return _first_inflow(flows)


def _levels(gauges: Path, header: str) -> Columns:
    """The original's headers are a river, a reach and a station, in no useful order."""
    places = [
        (reach.lower(), _INLET_STATION - int(station))
        for reach, station in re.findall(r",\w+ (\w+) (\d+)", read_text(gauges))
    ]
    row, _, *levels = read_columns(gauges, ",", skip=3)
    by_place = dict(zip(places, levels))
    # Midnight is stored with no clock, so the first clock is that of the second row.
    hours, minutes = find_columns(gauges, r" <n>:(\d\d),")[:, 0]
    interval = hours * _HOUR + minutes * _MINUTE
    columns = {"time_s": (row - 1) * interval}
    for reach, x in sorted(places):
        columns[header.format(reach=reach, x=x)] = by_place[reach, x]
    return columns


def _first_inflow(flows: Path) -> Columns:
    hydrograph = r"Interval=(\d+)(MIN|HOUR)\nFlow Hydrograph=.*\n([\d.\s]+)"
    count, unit, values = re.findall(hydrograph, read_text(flows))[0]
    interval = int(count) * (_HOUR if unit == "HOUR" else _MINUTE)
    discharge = np.array(values.split(), dtype=float)
    return {"time_s": interval * np.arange(discharge.size), "discharge_m3s": discharge}
