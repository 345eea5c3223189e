"""Runs the dam in Debian's Gerris, on the same cells."""

from __future__ import annotations

import subprocess
import tempfile
import time
from pathlib import Path

import dam_case as case
import numpy as np
from field_cases import Array

# Gerris tiles the plane with boxes of 2^level cells a side.
_LEVEL = 4
_BOXES = case.CELLS // 2**_LEVEL


def run_dam() -> tuple[float, Array]:
    """Returns the seconds taken, and the depths at the case's radii."""
    with tempfile.TemporaryDirectory() as name:
        Path(name, "dam.gfs").write_text(_simulation(), encoding="ascii")
        start = time.perf_counter()
        subprocess.run(["gerris2D", "dam.gfs"], cwd=name, check=True)
        seconds = time.perf_counter() - start
        x, y, _, depth = np.loadtxt(Path(name, "depth.txt")).T
    middle = case.SIZE / 2
    line = (np.abs(y - middle - case.RADII[0]) < 1e-6) & (x > middle)
    return seconds, depth[line][np.argsort(x[line])]


def _simulation() -> str:
    boxes, links = [], []
    for row, column in np.ndindex(_BOXES, _BOXES):
        number = row * _BOXES + column + 1
        rim = {"left": column == 0, "bottom": row == 0}
        for side, index, step in ("right", column, 1), ("top", row, _BOXES):
            rim[side] = index == _BOXES - 1
            links += [] if rim[side] else [f"{number} {number + step} {side}"]
        walls = " ".join(f"{side} = Boundary" for side in rim if rim[side])
        boxes.append(f"GfsBox {{ {walls} }}")
    inside = f"hypot(x - {case.SIZE / 2}, y - {case.SIZE / 2}) < {case.RADIUS}"
    head = [
        f"{len(boxes)} {len(links)} GfsRiver GfsBox GfsGEdge {{ x = 0.5 y = 0.5 }} {{",
        f"Time {{ end = {case.END} }}",
        f"PhysicalParams {{ g = 9.81 L = {case.SIZE / _BOXES} }}",
        f"Refine {_LEVEL}",
        f"Init {{}} {{ P = ({inside} ? {case.INSIDE} : {case.OUTSIDE}) }}",
        "OutputSimulation { start = end } depth.txt { variables = P format = text }",
        "}",
    ]
    return "\n".join([*head, *boxes, *links, ""])
