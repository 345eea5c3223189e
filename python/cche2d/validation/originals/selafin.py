"""The triangulated bed of a TELEMAC file, in single-precision SELAFIN.

The format is a fixed sequence of big-endian Fortran records.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..._support.extras import require
from .tables import Columns

_INTEGER = ">i4"
_REAL = ">f4"
_NAME_LENGTH = 16


def bed_nodes(path: Path) -> Columns:
    return _read(path)[0]


def bed_triangles(path: Path) -> Columns:
    """The corners of each, counted from 1."""
    return _read(path)[1]


def _read(path: Path) -> tuple[Columns, Columns]:
    scipy_io = require("scipy.io", "Reading a TELEMAC mesh")
    with scipy_io.FortranFile(path, header_dtype=">u4") as file:
        _read_text(file)  # the title
        variable_count = file.read_record(_INTEGER).sum()
        names = [_read_text(file)[:_NAME_LENGTH].strip() for _ in range(variable_count)]
        has_date = file.read_record(_INTEGER)[-1] == 1
        if has_date:
            file.read_record(_INTEGER)
        file.read_record(_INTEGER)  # the counts of triangles and nodes
        a, b, c = file.read_record(_INTEGER).astype(int).reshape(-1, 3).T
        file.read_record(_INTEGER)  # the numbering of the boundary's nodes
        x = file.read_record(_REAL)
        y = file.read_record(_REAL)
        file.read_record(_REAL)  # the time of the first frame
        frame = {name: file.read_record(_REAL) for name in names}
    nodes = {"x_m": x, "y_m": y, "bed_m": frame["BOTTOM"]}
    return nodes, {"node_a": a, "node_b": b, "node_c": c}


def _read_text(file: Any) -> str:
    return str(file.read_record("u1").tobytes(), "latin-1")
