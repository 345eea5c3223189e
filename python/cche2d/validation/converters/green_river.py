"""The Green River, from a project of iRIC's FaSTMECH."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..._support.extras import require
from ..originals.repositories import IRIC_CALIBRATION
from ..originals.tables import Columns, made_from, named
from ..originals.text import read_columns


@made_from(IRIC_CALIBRATION / "test/test_const_cd/Case1.cgn")
def grid(project: Path) -> Columns:
    """CGNS is HDF5 that keeps each array as " data", here with i changing fastest."""
    with require("h5py", "Reading a CGNS grid").File(project, "r") as file:
        zone = file["iRIC/iRICZone"]
        x = zone["GridCoordinates/CoordinateX/ data"][()]
        y = zone["GridCoordinates/CoordinateY/ data"][()]
        bed = zone["GridConditions/Elevation/Value/ data"][()].reshape(x.shape)
    j, i = np.indices(x.shape) + 1
    nodes = {"i": i, "j": j, "x_m": x, "y_m": y, "bed_m": bed}
    return {header: values.T.ravel() for header, values in nodes.items()}


@made_from(IRIC_CALIBRATION / "test/GR_wse.csv")
def water_levels(survey: Path) -> Columns:
    return named(read_columns(survey, ",", skip=1), "x_m", "y_m", "water_level_m")
