"""Writes and reads Selafin files of triangles, in double precision."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from field_cases import Array
from numpy.typing import NDArray

Indices = NDArray[np.intp]


def write_mesh(
    path: Path, x: Array, y: Array, bed: Array, triangles: Indices, rim: Indices
) -> None:
    """Nodes count from 0. The triangles and the rim run anticlockwise."""
    ranks = np.zeros(x.size, int)
    ranks[rim] = 1 + np.arange(rim.size)
    variables, options, counts = [1, 0], [1] + 9 * [0], [len(triangles), x.size, 3, 1]
    records = [
        b"SERAFIND".rjust(80),
        np.array(variables, ">i4").tobytes(),
        b"BOTTOM".ljust(16) + b"M".ljust(16),
        *(
            np.array(a, ">i4").tobytes()
            for a in (options, counts, triangles + 1, ranks)
        ),
        *(np.array(a, ">f8").tobytes() for a in (x, y, [0], bed)),  # 0 is the time
    ]
    with path.open("wb") as file:
        for record in records:
            length = len(record).to_bytes(4, "big")
            file.write(length + record + length)


def last_field(path: Path) -> Array:
    """The last variable at the last time, by node."""
    data = path.read_bytes()
    length = int.from_bytes(data[-4:], "big")
    return np.frombuffer(data[-4 - length : -4], ">f8").astype(float)
