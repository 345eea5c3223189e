"""What sub-grid terrain gains and costs. Run it as: python subgrid.py [LAB_DATA]"""

from __future__ import annotations

import dataclasses
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from field_cases import CASES, Array

import cche2d

OVERBANK = CASES["overbank"]


def flood(spacing: float, **settings: Any) -> tuple[Array, float, int]:
    """The overbank case's gauges, its time with set-up (s), and its passes."""
    case, start = dataclasses.replace(OVERBANK, spacing=spacing), time.perf_counter()
    model = case.model(threads=1, **settings)
    gauges = case.record(model)[:, :-1]
    return gauges, time.perf_counter() - start, model.statistics.passes


def overbank() -> None:
    fine, fine_seconds, _ = flood(5)
    coarse, seconds, _ = flood(40, subgrid=cche2d.Subgrid(OVERBANK.bed, 8))
    error = 1000 * np.sqrt(np.mean((coarse - fine) ** 2))
    print(
        f"Overbank at 40 m: {error:.0f} mm RMS, {fine_seconds / seconds:.0f} × faster"
    )
    plain = flood(10, dt=120)
    layered = flood(10, dt=120, subgrid=cche2d.Subgrid(OVERBANK.bed, 5))
    print(f"Steps of 120 s at 10 m cost {layered[1] / plain[1]:.2f} plain ones")


def tabling() -> None:
    x = np.arange(10_000.0)
    pixels = np.add.outer(np.sin(x / 50), np.cos(x / 70)).astype(np.float32)
    pixels += 0.05 * np.random.default_rng(0).random(pixels.shape, np.float32)

    def bed(x: Array, y: Array) -> Any:
        return pixels[y.astype(int), x.astype(int)]

    start = time.perf_counter()
    mesh = cche2d.Mesh.rectangle(1e4, 1e4, (500, 500))
    cche2d.Model(mesh, subgrid=cche2d.Subgrid(bed, 20))
    print(f"100 million pixels: {time.perf_counter() - start:.0f} s")


def inn(folder: Path, discharge: float, stage: float) -> None:
    """Levels are compared wherever the 2 m cells are wetter than 0.3 m."""
    terrain = cche2d.read_terrain(folder / "bed.asc")
    inlet, outlet = cche2d.read_shapes(folder / "open_boundaries.csv")
    ends = [cche2d.Discharge(inlet, discharge), cche2d.Stage(outlet, stage)]
    fine = cche2d.Model(cche2d.Mesh.from_terrain(terrain, 2), boundaries=ends)
    mesh = cche2d.Mesh.from_terrain(terrain, 16)
    coarse = cche2d.Model(mesh, subgrid=terrain, boundaries=ends)
    fine.spin_up(1e-3, max_steps=300)
    coarse.spin_up()
    wet = fine.get_field("depth", "cells") > 0.3
    places = fine.mesh.cell_x[wet], fine.mesh.cell_y[wet]
    errors = []
    for x, y, level in zip(*places, fine.get_field("surface", "cells")[wet]):
        try:
            errors.append(coarse.sample("surface", x, y) - level)
        except cche2d.InputError:
            continue  # The two meshes end a little differently.
    error = np.sqrt(np.mean(np.square(errors)))
    print(f"Inn at 16 m, {discharge} m³/s: {error:.3f} m RMS at {len(errors)} points")


if __name__ == "__main__":
    overbank()
    tabling()
    for data in sys.argv[1:]:
        inn(Path(data, "inn-terrain"), discharge=35, stage=371.33)
        inn(Path(data, "inn-terrain"), discharge=400, stage=373.3)
