"""Steady flow round an island of the Green River, against 38 measured levels.

The survey is that of the second FaSTMECH tutorial of iRIC, published by Richard R.
McDonald (US Geological Survey). DIR holds it as two tables with a header line:
grid.csv (i, j, x, y, bed; i runs downstream) and water_levels.csv (x, y, level).
"""

from __future__ import annotations

import argparse
import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import cche2d

Array = NDArray[np.float64]

DISCHARGE, OUTLET_LEVEL, MANNING = 241.0, 447.1, 0.03


def read_table(path: Path, columns: int) -> Array:
    try:
        table = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2, encoding="latin-1")
    except (OSError, ValueError) as error:
        raise SystemExit(f"Cannot read {path} as UTF-8 with commas: {error}") from None
    if table.shape[1] != columns:
        raise SystemExit(f"{path} needs {columns} columns, not {table.shape[1]}.")
    return table


def read_mesh(path: Path) -> cche2d.Mesh:
    """A node that the table leaves out stays NaN, which Mesh refuses by name."""
    table = read_table(path, 5)
    column, row = (table[:, :2] - table[:, :2].min(axis=0)).astype(int).T
    nodes = np.full((3, row.max() + 1, column.max() + 1), np.nan)
    nodes[:, row, column] = table[:, 2:].T
    return cche2d.Mesh(*nodes)


def nearest_wet_nodes(model: cche2d.Model, x: Array, y: Array) -> NDArray[np.intp]:
    """Flat indices. Levels were measured at the water's edge, which a mesh blurs."""
    wet = np.flatnonzero(model.get_field("depth") > 0)
    dx, dy = model.mesh.x.flat[wet] - x[:, None], model.mesh.y.flat[wet] - y[:, None]
    return np.asarray(wet[np.hypot(dx, dy).argmin(axis=1)])


def draw(model: cche2d.Model, measured: Array, nodes: NDArray[np.intp]) -> Figure:
    mesh, wet = model.mesh, model.get_field("depth") > 0
    figure = Figure(figsize=(12, 6), layout="constrained")
    plan, profile = figure.subplots(1, 2)

    plan.contourf(mesh.x, mesh.y, mesh.bed, levels=1, colors="tan")
    speed = np.where(wet, model.get_field("speed"), np.nan)
    figure.colorbar(plan.contourf(mesh.x, mesh.y, speed, 16), label="Speed (m/s)")
    plan.plot(measured[:, 0], measured[:, 1], "r.")
    plan.set(aspect="equal", xlabel="x (m)", ylabel="y (m)", title="Green River")

    middle = mesh.shape[0] // 2
    steps = np.hypot(np.diff(mesh.x[middle]), np.diff(mesh.y[middle]))
    distance = np.broadcast_to(np.append(0, steps.cumsum()), mesh.shape)
    surface = model.get_field("surface")
    profile.plot(distance[wet], surface[wet], ".", ms=2, label="Computed, wet nodes")
    profile.plot(distance.flat[nodes], measured[:, 2], "ro", label="Measured")
    profile.set(xlabel="Distance downstream (m)", ylabel="Water level (m)")
    profile.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--output", type=Path, default=Path("green_river.png"))
    options = parser.parse_args()
    mesh = read_mesh(options.folder / "grid.csv")
    measured = read_table(options.folder / "water_levels.csv", 3)

    start = time.perf_counter()
    model = cche2d.Model(
        mesh,
        surface=OUTLET_LEVEL,
        friction=cche2d.Manning(MANNING),
        boundaries=[
            cche2d.Discharge("west", DISCHARGE),
            cche2d.Stage("east", OUTLET_LEVEL),
        ],
    )
    run = model.run_to_steady()
    seconds = time.perf_counter() - start

    nodes = nearest_wet_nodes(model, measured[:, 0], measured[:, 1])
    errors = model.get_field("surface").flat[nodes] - measured[:, 2]
    state = "Steady" if run.converged else "Not steady"
    print(f"{state} after {run.steps} steps and {seconds:.2f} s, with n = {MANNING}")
    print(f"Outflow {-model.discharge('east'):.3f} m3/s for an inflow of {DISCHARGE}")
    print(f"RMSE {np.sqrt(np.mean(errors**2)):.3f} m, bias {errors.mean():+.3f} m")
    draw(model, measured, nodes).savefig(options.output, dpi=110)
    print(f"Wrote {options.output}")


if __name__ == "__main__":
    try:
        main()
    except cche2d.Error as error:
        raise SystemExit(str(error)) from None
