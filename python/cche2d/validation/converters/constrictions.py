"""Schwindt's deck and abutments, from his own workbooks."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..._support.arguments import Array
from ..._support.extras import require
from ..originals.repositories import CONSTRICTIONS
from ..originals.tables import Columns, made_from, rows_of

_VERTICAL = CONSTRICTIONS / "ProcessedData/ConstrictionVertical"
_LATERAL = CONSTRICTIONS / "ProcessedData/ConstrictionLateral"
_DECK_RUNS = _VERTICAL / "DataAcquisition/20160402_data_vertical.xlsx"


@made_from(_DECK_RUNS)
def deck(workbook: Path) -> Columns:
    return _clear_water_runs(workbook, "opening_height_m")


@made_from(_LATERAL / "DataAcquisition/20160405_data_lateral.xlsx")
def abutments(workbook: Path) -> Columns:
    return _clear_water_runs(workbook, "opening_width_m")


@made_from(_VERTICAL / "dE/20160220_sectiondata.xlsx", _DECK_RUNS)
def sections(geometry: Path, runs: Path) -> Columns:
    """The five probes and the constriction, which has no rating of the open channel."""
    x, bed, base_width, _, bank_angle = _read_cells(geometry, "Data", "D4:I8")
    rating_slope, rating_offset = _read_cells(runs, "summary", "F4:J5")
    columns = {
        "section": ["1", "2", "3", "4", "5", "constriction"],
        "x_m": x,
        "bed_m": bed,
        "base_width_m": base_width,
        "bank_angle_deg": bank_angle,
        "open_rating_slope_s_m2": [*rating_slope, np.nan],
        "open_rating_offset_m": [*rating_offset, np.nan],
    }
    return rows_of(columns, np.argsort(x))


def _clear_water_runs(workbook: Path, opening_header: str) -> Columns:
    """In order of opening, and then of discharge."""
    cells = _read_cells(workbook, "summary", "B13:K119")
    experiment, record, discharge, sediment_feed, *depths, opening = cells.T
    runs = {
        "experiment": experiment,
        "record": record,
        "discharge_m3s": discharge,
        opening_header: opening,
        **{f"depth{probe}_m": depth for probe, depth in enumerate(depths, 1)},
    }
    is_clear = np.isfinite(discharge) & np.isnan(sediment_feed)
    order = np.lexsort((discharge, opening))
    return rows_of(runs, order[is_clear[order]])


def _read_cells(workbook: Path, sheet: str, span: str) -> Array:
    """By rows, with NaN for an empty cell and its stored value for a formula."""
    openpyxl = require("openpyxl", "Reading a workbook")
    rows = openpyxl.load_workbook(workbook, data_only=True)[sheet][span]
    return np.array([[cell.value for cell in row] for row in rows], dtype=float)
