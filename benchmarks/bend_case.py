"""The bend: a sand bed that moves in 3 km of meanders, on 480 × 36 cells."""

from __future__ import annotations

import numpy as np

import cche2d

LENGTH, WIDTH, WAVELENGTH, CELLS = 3000.0, 60.0, 750.0, (480, 36)
SLOPE, DEPTH, MANNING = 3e-4, 2.5, 0.028
SAND = cche2d.Sediment(3e-4, suspended=True, morphological_factor=10)


def steady_flow(threads: int | None) -> cche2d.Model:
    """A sine-generated channel with a flat bed that does not move yet."""
    along, across = np.meshgrid(
        np.linspace(0, LENGTH, CELLS[0] + 1),
        np.linspace(-WIDTH / 2, WIDTH / 2, CELLS[1] + 1),
    )
    heading = np.exp(1j * np.radians(40) * np.cos(2 * np.pi * along / WAVELENGTH))
    nodes = np.cumsum(heading, axis=1) * LENGTH / CELLS[0] + 1j * heading * across
    discharge = WIDTH * DEPTH ** (5 / 3) * np.sqrt(SLOPE) / MANNING
    model = cche2d.Model(
        cche2d.Mesh(nodes.real, nodes.imag, SLOPE * (LENGTH - along)),
        depth=DEPTH,
        friction=cche2d.Manning(MANNING),
        boundaries=[cche2d.Discharge("west", discharge), cche2d.Stage("east", DEPTH)],
        threads=threads,
    )
    model.run_to_steady(1e-4)
    return model
