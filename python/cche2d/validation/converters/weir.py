"""Hager and Schwalt's weir, from the validation of Proteus."""

from __future__ import annotations

from pathlib import Path

from ..originals.repositories import AIR_WATER
from ..originals.tables import Columns, made_from
from ..originals.text import read_columns

# Where the weir's upstream face stands on the original's axis (m).
_FACE_X = 4.5


@made_from(AIR_WATER / "2d/broad_crested_weir_AV/Profile_H_S_Run_9.txt")
def surface(profile: Path) -> Columns:
    x, level = read_columns(profile)
    return {"x_m": x - _FACE_X, "level_m": level}
