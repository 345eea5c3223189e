"""The triangulated bed of a TELEMAC file, as tables."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..._gis.mesh_files import read_selafin
from .tables import Columns


def bed_nodes(path: Path) -> Columns:
    """The originals are in single precision, so no further digits are kept."""
    x, y, bed = read_selafin(str(path))[0].astype(np.float32).T
    return {"x_m": x, "y_m": y, "bed_m": bed}


def bed_triangles(path: Path) -> Columns:
    """The corners of each, counted from 1."""
    a, b, c = read_selafin(str(path))[1].astype(int).T + 1
    return {"node_a": a, "node_b": b, "node_c": c}
