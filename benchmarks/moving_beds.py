"""Beds on the real clock: ten days in a meander, and years of a gravel river."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from field_cases import Array

import cche2d

DAY, LENGTH = 86400.0, 3000.0
YEAR = 365 * DAY

MEANDER_WIDTH, MEANDER_DEPTH = 60.0, 2.5
MEANDER_SLOPE, MEANDER_MANNING = 3e-4, 0.028
MEANDER_DISCHARGE = (
    MEANDER_WIDTH * MEANDER_DEPTH ** (5 / 3) * MEANDER_SLOPE**0.5 / MEANDER_MANNING
)
MEANDER_END = 10 * DAY

_WHOLE_STRESS: dict[str, Any] = {
    "bed_load": "meyer-peter-muller",
    "grain_shear": False,
    "suspended": False,
}
SIZE = 1e-3
SIZES, FRACTIONS, ACTIVE_LAYER = [5e-4, 1e-3, 2e-3, 4e-3], [0.3, 0.4, 0.2, 0.1], 0.1
SAND = cche2d.Sediment(SIZE, **_WHOLE_STRESS)
GRADED_SAND = cche2d.Sediment.graded(
    SIZES, FRACTIONS, hiding="egiazaroff", active_layer=ACTIVE_LAYER, **_WHOLE_STRESS
)
GRAVEL = cche2d.Sediment.graded(
    [1e-3, 4e-3, 12e-3, 32e-3, 80e-3],
    [0.12, 0.15, 0.25, 0.33, 0.15],
    bed_load="wu",
    suspended=False,
)
FINE_SAND = cche2d.Sediment(3e-4)


@dataclass(frozen=True)
class Run:
    seconds: float
    steps: int
    passes: int
    change: Array

    def error(self, right: Run) -> float:
        """The RMS difference of the bed's change, over the right one's RMS."""
        apart = np.linalg.norm(self.change - right.change)
        return float(apart / np.linalg.norm(right.change))


def meander_mesh() -> cche2d.Mesh:
    along, _, nodes = _sine_generated(MEANDER_WIDTH, (240, 18), 40, 750)
    return cche2d.Mesh(nodes.real, nodes.imag, MEANDER_SLOPE * (LENGTH - along))


def meander(sediment: cche2d.Sediment | None, tolerance: float = 0.02) -> cche2d.Model:
    """In steady flow over a flat bed."""
    model = cche2d.Model(
        meander_mesh(),
        depth=MEANDER_DEPTH,
        friction=cche2d.Manning(MEANDER_MANNING),
        boundaries=[
            cche2d.Discharge("west", MEANDER_DISCHARGE),
            cche2d.Stage("east", MEANDER_DEPTH),
        ],
        sediment=sediment,
        tolerance=tolerance,
        threads=1,
    )
    model.spin_up()
    return model


def daily_flows(years: int) -> cche2d.Series:
    """Seasons, a weekly swing, and a flood every 61 days (m³/s)."""
    days = np.arange(365 * years + 1)
    flows = 60 + 25 * np.sin(2 * np.pi * days / 365) + 8 * np.sin(days / 1.7)
    for flood in range(len(days) // 61 + 1):
        peak = 250 + 200 * np.sin(2.3 * flood)
        flows += peak * np.exp(-(((days - 20 - 61 * flood) / 2.5) ** 2))
    return cche2d.Series(DAY * days, flows)


def gravel_river(
    sediment: cche2d.Sediment | None, years: int = 1, tolerance: float = 0.02
) -> cche2d.Model:
    """A channel with pools in its bends, between flood plains, in steady flow."""
    along, across, nodes = _sine_generated(160, (150, 20), 25, 1000)
    banks = np.clip((abs(across) - 32) / 5, 0, 3.2)
    pools = 0.6 * np.sin(2 * np.pi * along / 1000) * np.clip(across / 32, -1, 1)
    bed = 0.0015 * (LENGTH - along) + banks + np.where(abs(across) < 44, pools, 0)
    model = cche2d.Model(
        cche2d.Mesh(nodes.real, nodes.imag, bed),
        friction=cche2d.Manning(0.03),
        boundaries=[
            cche2d.Discharge("west", daily_flows(years)),
            cche2d.NormalDepth("east", 0.0015, hold_bed=True),
        ],
        sediment=sediment,
        tolerance=tolerance,
        threads=1,
    )
    model.spin_up()
    return model


def timed(model: cche2d.Model, duration: float) -> Run:
    """Runs a model on, and closes it."""
    with model:
        before = model.statistics
        start = time.perf_counter()
        model.run(model.time + duration, progress=False)
        seconds, after = time.perf_counter() - start, model.statistics
        steps, passes = after.steps - before.steps, after.passes - before.passes
        return Run(seconds, steps, passes, np.nan_to_num(model.get_field("bed_change")))


def _sine_generated(
    width: float, cells: tuple[int, int], degrees: float, wavelength: float
) -> tuple[Array, Array, Any]:
    """The nodes' distances along and across, and their places as x + i y."""
    along, across = np.meshgrid(
        np.linspace(0, LENGTH, cells[0] + 1),
        np.linspace(-width / 2, width / 2, cells[1] + 1),
    )
    angle = np.radians(degrees) * np.cos(2 * np.pi * along / wavelength)
    heading = np.exp(1j * angle)
    centre = (np.cumsum(heading, axis=1) - 0.5 * heading) * LENGTH / cells[0]
    return along, across, centre + 1j * heading * across
