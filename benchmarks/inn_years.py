"""Ten years of daily flows over the Inn's gravel, on default settings.

Run it as: python inn_years.py TERRAIN [MAPS.png]
"""

from __future__ import annotations

import sys

import matplotlib.pyplot as plt
import moving_beds
from inn_flood import INLET, OUTLET

import cche2d

YEARS, SPACING = 10, 16
GRAVEL = cche2d.Sediment.graded([2e-3, 0.012, 0.05], [0.2, 0.4, 0.4])


def decade(mesh: cche2d.Mesh, tolerance: float) -> moving_beds.Run:
    ends = [
        cche2d.Discharge(INLET, moving_beds.daily_flows(YEARS)),
        cche2d.NormalDepth(OUTLET, 0.0015),
    ]
    model = cche2d.Model(
        mesh, boundaries=ends, sediment=GRAVEL, tolerance=tolerance, threads=1
    )
    model.spin_up()
    return moving_beds.timed(model, YEARS * moving_beds.YEAR)


def main(path: str, picture: str | None = None) -> None:
    terrain = cche2d.read_terrain(path)
    meshes = {
        "Along the river": cche2d.Mesh.along_river(terrain, INLET, OUTLET, SPACING),
        "Squares": cche2d.Mesh.from_terrain(terrain, SPACING),
    }
    figure, panels = plt.subplots(2, 2, figsize=(16, 12), layout="tight")
    for row, (name, mesh) in zip(panels, meshes.items()):
        usual, fine = decade(mesh, 0.02), decade(mesh, 0.002)
        print(
            f"{name}: {usual.seconds:.0f} s in {usual.steps} steps, "
            f"{usual.error(fine):.1%} from a tenth of the tolerance",
            flush=True,
        )
        for panel, run in zip(row, (usual, fine)):
            panel.pcolormesh(
                mesh.x,
                mesh.y,
                run.change,
                shading="gouraud",
                cmap="RdBu_r",
                vmin=-4,
                vmax=4,
            )
            panel.set_aspect("equal")
    if picture:
        figure.savefig(picture, dpi=70)


if __name__ == "__main__":
    main(*sys.argv[1:])
