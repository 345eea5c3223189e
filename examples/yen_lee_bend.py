"""A flood builds a point bar in a 180° flume bend: run 4 of Yen and Lee (1995).

The optional table of measurements has a header, and the columns section_deg, radius_m
and bed_change_m.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import cche2d

RADIUS, STRAIGHT, SLOPE = 4.0, 11.5, 0.002
TIMES = [0, 6000, 18000]


def build() -> cche2d.Model:
    bend = np.pi * RADIUS
    stations = np.concatenate(
        [
            np.linspace(-STRAIGHT, 0, 36)[:-1],
            np.linspace(0, bend, 61),
            np.linspace(bend, bend + STRAIGHT, 41)[1:],
        ]
    )
    along, radius = np.meshgrid(stations, np.linspace(RADIUS - 0.5, RADIUS + 0.5, 17))
    round_bend = np.clip(along, 0, bend)
    nodes = (radius + 1j * (along - round_bend)) * np.exp(1j * round_bend / RADIUS)
    return cche2d.Model(
        cche2d.Mesh(nodes.real, nodes.imag, SLOPE * (bend + STRAIGHT - along)),
        depth=0.0544,
        friction=cche2d.LogLaw(0.0035),
        boundaries=[
            cche2d.Discharge("west", cche2d.Series(TIMES, [0.02, 0.053, 0.02])),
            cche2d.Stage("east", cche2d.Series(TIMES, [0.0544, 0.103, 0.0544])),
        ],
        sediment=cche2d.Sediment(d50=1e-3, porosity=0.375, start_time=100),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measured", nargs="?", type=Path, metavar="CSV")
    parser.add_argument("--output", type=Path, default=Path("yen_lee_bend.png"))
    options = parser.parse_args()
    model = build()
    model.run(TIMES[-1])

    figure = Figure(figsize=(12, 5), layout="constrained")
    plan, sections = figure.subplots(1, 2)
    mesh, change = model.mesh, model.get_field("bed_change")
    levels = np.linspace(-1, 1, 21) * np.abs(change).max()
    filled = plan.contourf(mesh.x, mesh.y, change, levels, cmap="RdBu_r")
    figure.colorbar(filled, label="Bed change (m)", format="%.3f")
    plan.set(aspect="equal", xlabel="x (m)", ylabel="y (m)", ylim=(-6, 5))
    for degrees, column, colour in (90, 65, "C0"), (180, 95, "C1"):
        radii = np.hypot(mesh.x, mesh.y)[:, column]
        sections.plot(radii, change[:, column], colour, label=f"{degrees}°")
    print(f"Bar {change.max():.3f} m, scour {-change.min():.3f} m")

    if options.measured:
        table: Any = np.genfromtxt(options.measured, delimiter=",", names=True)
        places = table["radius_m"] * np.exp(1j * np.radians(table["section_deg"]))
        errors = model.sample("bed_change", places.real, places.imag)
        errors -= table["bed_change_m"]
        colours = np.where(table["section_deg"] == 90, "C0", "C1")
        sections.scatter(table["radius_m"], table["bed_change_m"], c=colours)
        print(f"RMSE {1000 * np.sqrt(np.mean(errors**2)):.1f} mm")
    sections.set(xlabel="Radius (m)", ylabel="Bed change (m)")
    sections.legend()
    figure.savefig(options.output, dpi=110)


if __name__ == "__main__":
    main()
