"""The reach: 4000 × 400 m in 5 m cells, and a flood from 150 to 600 m³/s."""

from __future__ import annotations

import numpy as np
from field_cases import Array, FieldCase

import cche2d

LENGTH, WIDTH, CELLS = 4000.0, 400.0, (800, 80)
MANNING, OUTLET_STAGE = 0.03, 3.5
FLOOD_TIMES, FLOOD = [0, 600, 3600, 7200, 10800], [0, 150, 150, 600, 150]
GAUGE_X, GAUGE_Y, GAUGE_TIMES = [500, 2000, 3500], 200, range(0, 10801, 300)


def bed(x: Array, y: Array) -> Array:
    off_centre = y - 200 - 80 * np.sin(2 * np.pi * x / 1000)
    return np.asarray(2e-4 * (LENGTH - x) + 5 * (1 - np.exp(-((off_centre / 70) ** 2))))


def first_surface(x: Array, y: Array) -> Array:
    return 2e-4 * (LENGTH - x) + OUTLET_STAGE


def model(
    dt: float | None, threads: int | None, cells: tuple[int, int] = CELLS
) -> cche2d.Model:
    return cche2d.Model(
        cche2d.Mesh.rectangle(LENGTH, WIDTH, cells, bed),
        surface=first_surface,
        friction=cche2d.Manning(MANNING),
        turbulence=None,
        boundaries=[
            cche2d.Discharge("west", cche2d.Series(FLOOD_TIMES, FLOOD)),
            cche2d.Stage("east", OUTLET_STAGE),
        ],
        dt=dt,
        threads=threads,
    )


CASE = FieldCase(
    size=(LENGTH, WIDTH),
    spacing=LENGTH / CELLS[0],
    bed=bed,
    manning=MANNING,
    first_surface=first_surface,
    inflow=cche2d.Series(FLOOD_TIMES, FLOOD),
    stage=cche2d.Series([0, FLOOD_TIMES[-1]], [OUTLET_STAGE] * 2),
    end=FLOOD_TIMES[-1],
    every=GAUGE_TIMES.step,
    gauges=[(x, GAUGE_Y) for x in GAUGE_X],
    short_step=5,
)
