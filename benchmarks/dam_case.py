"""The dam: a cylinder of water collapses in a closed, frictionless basin."""

from __future__ import annotations

import numpy as np

import cche2d

SIZE, CELLS, RADIUS, INSIDE, OUTSIDE, END = 200.0, 400, 25.0, 2.5, 0.5, 12.0
RADII = (np.arange(CELLS // 2) + 0.5) * SIZE / CELLS


def model(threads: int | None) -> cche2d.Model:
    return cche2d.Model(
        cche2d.Mesh.rectangle(SIZE, SIZE, (CELLS, CELLS)),
        depth=lambda x, y: np.where(
            np.hypot(x - SIZE / 2, y - SIZE / 2) < RADIUS, INSIDE, OUTSIDE
        ),
        friction=None,
        turbulence=None,
        threads=threads,
    )
