"""Wang and Ribberink's settling and van Rijn's pick-up, from ANUGA's validation."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..originals.repositories import ANUGA
from ..originals.tables import Columns, Parts, made_from
from ..originals.text import find_columns, read_columns

_SEDIMENT = ANUGA / "validation_tests/sediment"
_SETTLING = _SEDIMENT / "wang_ribberink_settling/wang_ribberink_1986_table1.csv"


@made_from(_SETTLING)
def depth_mean_concentration(samples: Path) -> Columns:
    run, x, *_, mean_mg_l = read_columns(samples, ",")
    return {"run": run, "x_m": x, "concentration_kg_m3": mean_mg_l / 1000}


@made_from(_SETTLING)
def concentration_profiles(samples: Path) -> Parts:
    (heights_cm,) = find_columns(samples, r", z_<n>")
    for run, x, *profile_mg_l, _ in read_columns(samples, ",").T:
        yield {
            "run": run,
            "x_m": x,
            "z_m": heights_cm / 100,
            "concentration_kg_m3": np.array(profile_mg_l) / 1000,
        }


@made_from(_SEDIMENT / "van_rijn_pickup_flume/van_rijn_1986_fig3.csv")
def suspended_load(figure: Path) -> Columns:
    """The figure shows ratios, and the file's comments give their scales."""
    relative_x, relative_load = read_columns(figure, ",")
    (depth,) = find_columns(figure, r"\bd = <n> m")
    (reference_load,) = find_columns(figure, r"q_s_inf = <n> kg/s/m")
    return {
        "x_over_depth": relative_x,
        "x_m": relative_x * depth,
        "load_over_reference": relative_load,
        "suspended_load_kg_s_m": relative_load * reference_load,
    }
