"""Seal's gravel wedge, from the constants of a Python file in Hydrograd."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..originals.repositories import HYDROGRAD
from ..originals.tables import Columns, Parts, made_from
from ..originals.text import read_constant

_CONSTANTS = HYDROGRAD / "examples/oned/closure_learning/flume_data.py"
_HOUR = 3600


@made_from(_CONSTANTS)
def bed_profiles(script: Path) -> Parts:
    """The levels are as plotted, each figure with a sloping floor of its own."""
    stations = read_constant(script, "STATIONS")
    floor_ends = stations[0], read_constant(script, "LENGTH")
    floor_levels = read_constant(script, "FLOOR_PLOTTED")
    for run, profiles in read_constant(script, "PROFILES").items():
        for hours, levels in profiles.items():
            x = stations[: len(levels)]
            floor = np.interp(x, floor_ends, floor_levels[run])
            yield {
                "run": run,
                "time_s": hours * _HOUR,
                "x_m": x,
                "plotted_level_m": levels,
                "thickness_m": np.maximum(levels - floor, 0),
            }


@made_from(_CONSTANTS)
def surface_sizes(script: Path) -> Parts:
    for run, sizes_mm in read_constant(script, "SURFACE").items():
        yield {
            "run": run,
            "d50_upstream_m": sizes_mm["D50"][0] / 1000,
            "d50_downstream_m": sizes_mm["D50"][1] / 1000,
            "d90_upstream_m": sizes_mm["D90"][0] / 1000,
            "d90_downstream_m": sizes_mm["D90"][1] / 1000,
        }


@made_from(_CONSTANTS)
def deposit_sizes_run2(script: Path) -> Columns:
    """A size of ψ is 2^ψ mm."""
    psi = read_constant(script, "TABLE1_PSI")
    sizes = {f"d{percent}_m": np.exp2(psi[percent]) / 1000 for percent in sorted(psi)}
    return {"x_m": read_constant(script, "TABLE1_X"), **sizes}


@made_from(_CONSTANTS)
def feed_grading(script: Path) -> Columns:
    return {
        "lower_size_m": np.array(read_constant(script, "SIEVE_MM")) / 1000,
        "target_percent": read_constant(script, "FEED_TARGET_PERCENT"),
        "run2_percent": read_constant(script, "FEED_RUN2_PERCENT"),
    }


@made_from(_CONSTANTS)
def runs(script: Path) -> Parts:
    tailwater = read_constant(script, "TAILWATER")
    for run, given in read_constant(script, "RUNS").items():
        yield {
            "run": run,
            "duration_s": given["hours"] * _HOUR,
            "mass_fed_kg": given["mass_kg"],
            "feed_kgs": given["mass_kg"] / (given["hours"] * _HOUR),
            "tailwater_m": tailwater[run],
            "final_front_x_m": given["front_m"],
            "final_upstream_thickness_m": given["upstream_thickness_m"],
            "mean_depth_m": given["depth_m"],
        }
