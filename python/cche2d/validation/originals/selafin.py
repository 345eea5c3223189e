"""The triangulated bed of a TELEMAC file, as tables."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..._gis.mesh_files import read_selafin
from .tables import Columns, named


def bed_nodes(path: Path) -> Columns:
    """The originals are in single precision, so no further digits are kept."""
    return named(read_selafin(str(path))[0].astype(np.float32).T, "x_m", "y_m", "bed_m")


def bed_triangles(path: Path) -> Columns:
    """The corners of each, counted from 1."""
    return named(read_selafin(str(path))[1].T + 1, "node_a", "node_b", "node_c")
