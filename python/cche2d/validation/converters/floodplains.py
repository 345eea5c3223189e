"""The Environment Agency's tests: their inflows, and other models' results."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..originals.repositories import ANUGA, DECERIS, HYDROFLUX
from ..originals.tables import Columns, made_from, named
from ..originals.text import find_columns, read_columns, read_constant

_TEST_2 = DECERIS / "benchmark_assets/Test2 dataset 2010"
_TEST_2_CHECKS = (
    ANUGA.at("2eb1c9b8731cb3a9999128c81de49762d22be3e0")
    / "validation_tests/ea_benchmark/test2_depressions/checks.py"
)
_TEST_4 = HYDROFLUX / "benchmarks/data/uk_ea/test4"
# The width of test 4's inlet (m).
_INLET_WIDTH = 20


@made_from(_TEST_2 / "Test2output.csv", _TEST_2_CHECKS)
def test2_points(points: Path, checks: Path) -> Columns:
    """Only some hollows have a sill, or a range of TUFLOW's levels."""
    numbers, x, y = read_columns(points, ",", skip=1)
    names = [f"{number:g}" for number in numbers]
    sills = read_constant(checks, "SILL")
    ranges = read_constant(checks, "TUFLOW_FINAL")
    low, high = zip(*(ranges.get(name, (np.nan, np.nan)) for name in names))
    return {
        "point": numbers,
        "x_m": x,
        "y_m": y,
        "sill_m": [sills.get(name, np.nan) for name in names],
        "tuflow_final_low_m": low,
        "tuflow_final_high_m": high,
    }


@made_from(_TEST_2 / "Test2_BC.csv")
def test2_inflow(hydrograph: Path) -> Columns:
    minutes, discharge = read_columns(hydrograph, ",", skip=1)
    return {"time_s": 60 * minutes, "discharge_m3s": discharge}


@made_from(DECERIS / "benchmark_assets/Test3 dataset 2010/Test3BC.csv")
def test3_inflow(hydrograph: Path) -> Columns:
    return named(read_columns(hydrograph, ",", skip=1), "time_s", "discharge_m3s")


@made_from(_TEST_4 / "results_hydroflux.md")
def test4_points(page: Path) -> Columns:
    """The page has a table for each of two solvers, with the same gauges."""
    both_tables = find_columns(page, r"^\|" + r" <n> +\|" * 4)
    of_dg2, (*_, acc_peak) = np.hsplit(both_tables, 2)
    peaks = "peak_depth_lisflood_dg2_5m_m", "peak_depth_lisflood_acc_1m_m"
    return named([*of_dg2, acc_peak], "point", "x_m", "y_m", *peaks)


@made_from(_TEST_4.at("23161c4f3abac12ded787ff449e1d601b471a4dc") / "ea4.bdy")
def test4_inflow(boundary: Path) -> Columns:
    unit_discharge, time = read_columns(boundary, skip=3)
    return {"time_s": time, "discharge_m3s": unit_discharge * _INLET_WIDTH}
