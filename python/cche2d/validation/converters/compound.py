"""The compound channel, from the raw data of Hydrobayes."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..originals.repositories import HYDROBAYES
from ..originals.tables import Columns, made_from, rows_of, stacked
from ..originals.text import read_columns

_CASE = HYDROBAYES / "data/data-raw/HHLab/compound_single_friction/case_08"
_CENTRELINE_Y = 1.5


@made_from(
    _CASE / "Flowdepth_FP_Qf_08_at_y_star_0p3_and_0p7.csv",
    _CASE.at("d83c12f9ad1da078f30163b8a63f1f2cae78109a")
    / "Flowdepth_MC_Qf_08_at_y_star_1p2_1p5_1p8.csv",
)
def depth(flood_plain: Path, channel: Path) -> Columns:
    """Along two lines on the flood plain, and along the channel's centreline."""
    in_channel = _depths(channel)
    on_centreline = rows_of(in_channel, in_channel["y_m"] == _CENTRELINE_Y)
    return stacked([_depths(flood_plain), on_centreline])


@made_from(_CASE / "Mean_Velocity_Qf_08_at_z_star_0p94_x_star_various.csv")
def velocity(sections: Path) -> Columns:
    x, y_mm, u_cm_s = read_columns(sections, ",", skip=2)
    order = np.argsort(x, kind="stable")
    measured = order[np.isfinite(u_cm_s[order])]
    return rows_of({"x_m": x, "y_m": y_mm / 1000, "u_ms": u_cm_s / 100}, measured)


def _depths(lines: Path) -> Columns:
    y, x, depth_mm = read_columns(lines, ",", skip=2)
    return {"x_m": x, "y_m": y, "depth_m": depth_mm / 1000}
