"""Cea's rain basin, from a tutorial of BG_Flood."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..._support.arguments import Array
from ..originals.repositories import BG_FLOOD
from ..originals.tables import Columns, made_from, rows_of, stacked
from ..originals.text import read_columns


@made_from(BG_FLOOD / "docs/tutorial/CEA2008/CEA_C1-C3_datasets.csv")
def outflow(hydrographs: Path) -> Columns:
    columns = read_columns(hydrographs, ",", skip=2)
    return stacked([_storm("C1", *columns[:2]), _storm("C3", *columns[2:])])


def _storm(name: str, time: Array, discharge: Array) -> Columns:
    """The points are stored in the order in which they were read from a figure."""
    points = {"case": name, "time_s": time, "discharge_m3s": discharge}
    return rows_of(points, np.argsort(time, kind="stable"))
