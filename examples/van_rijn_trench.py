"""A trench in a sand flume fills and migrates for 15 hours: van Rijn (1986), test 3.

The optional table of measurements has a header, and the columns x_m and bed_m.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import cche2d

WIDTH, DEPTH, DISCHARGE, DURATION = 0.5, 0.39, 0.0995, 54_000
ROUGHNESS, FACTOR = 0.025, 10


def build() -> cche2d.Model:
    """The flume is laid at the slope of uniform flow, by the log law."""
    friction = (0.41 / (np.log(30 * DEPTH / ROUGHNESS) - 1)) ** 2
    slope = friction * (DISCHARGE / WIDTH / DEPTH) ** 2 / (9.81 * DEPTH)
    x, y = np.meshgrid(np.linspace(-5, 16, 211), np.linspace(0, WIDTH, 3))
    trench = np.interp(x, [0, 1.5, 4.5, 6], [0, -0.15, -0.15, 0])
    return cche2d.Model(
        cche2d.Mesh(x, y, slope * (16 - x) + trench),
        surface=slope * (16 - x) + DEPTH,
        friction=cche2d.LogLaw(ROUGHNESS),
        boundaries=[cche2d.Discharge("west", DISCHARGE), cche2d.Stage("east", DEPTH)],
        sediment=cche2d.Sediment(
            d50=1.6e-4,
            d90=2e-4,
            suspended=True,
            fall_velocity=0.013,
            morphological_factor=FACTOR,
        ),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measured", nargs="?", type=Path, metavar="CSV")
    parser.add_argument("--output", type=Path, default=Path("van_rijn_trench.png"))
    options = parser.parse_args()
    model = build()
    model.run_to_steady()
    suspended = model.get_field("concentration")[1, 0] * DISCHARGE / WIDTH
    rolling = model.get_field("bed_load_x")[1, 0] * 2650
    print(f"Feed {suspended:.4f} kg/s/m suspended and {rolling:.4f} as bed load")
    model.run(model.time + DURATION / FACTOR)

    x, first = model.mesh.x[1], model.mesh.bed[1]
    floor = np.interp(x, x[[0, -1]], first[[0, -1]])
    bed = model.get_field("bed")[1] - floor
    print(f"Deepest {-bed.min():.3f} m at x = {x[bed.argmin()]:.1f} m")
    figure = Figure(figsize=(9, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(x, first - floor, "k:", label="At the start")
    axes.plot(x, bed, label="After 15 hours")
    if options.measured:
        table: Any = np.genfromtxt(options.measured, delimiter=",", names=True)
        errors = np.interp(table["x_m"], x, bed) - table["bed_m"]
        axes.plot(table["x_m"], table["bed_m"], "o", label="Measured")
        print(f"RMSE {1000 * np.sqrt(np.mean(errors**2)):.1f} mm")
    axes.set(xlabel="x (m)", ylabel="Bed above the flume's (m)")
    axes.legend()
    figure.savefig(options.output, dpi=110)


if __name__ == "__main__":
    main()
