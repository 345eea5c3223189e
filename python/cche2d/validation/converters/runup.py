"""Synolakis's solitary waves, from the tsunami benchmarks that SWALS keeps."""

from __future__ import annotations

from pathlib import Path

from ..originals.repositories import PTHA
from ..originals.tables import Columns, Parts, made_from
from ..originals.text import read_columns

_BENCHMARK = (
    PTHA
    / "propagation/SWALS/examples/nthmp/test_repository"
    / "BP04-JosephZ-Single_wave_on_simple_beach"
)
# Each profile's file, by its wave's height over the depth and its time.
_TIMES = {0.0185: (30, 40, 50, 60, 70), 0.3: (15, 20, 25, 30)}
_PROFILES = {
    (height, time): _BENCHMARK / f"profs/Case{height}.t={time}".replace(".", "_", 1)
    for height, times in _TIMES.items()
    for time in times
}


@made_from(_BENCHMARK / "Lab_runup.txt")
def max_runup(waves: Path) -> Columns:
    height, runup, depth_cm = read_columns(waves)
    return {
        "height_over_depth": height,
        "runup_over_depth": runup,
        "depth_m": depth_cm / 100,
    }


@made_from(*_PROFILES.values())
def profiles(*files: Path) -> Parts:
    for (height, time), (x, level) in zip(_PROFILES, map(read_columns, files)):
        yield {
            "height_over_depth": height,
            "time_nondimensional": time,
            "x_over_depth": x,
            "level_over_depth": level,
        }
