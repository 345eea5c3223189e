"""Builds a town, and one a tenth as large. Run it as: python town.py

Ten times the town must take under 15 times as long.
"""

from __future__ import annotations

import math
import sys
import time

import numpy as np

import cche2d

LARGEST = 1_000_000  # cells
MOST_RATIO = 15
CELL = 2.0  # m
# A plot of 7 × 7 cells holds a house, with a lane to its south and west.
PLOT = 7 * CELL
HOUSE = np.array([[5, 5], [13, 5], [13, 13], [5, 13]])
WALL = np.array([[0.5, 1.6], [13.5, 2.6]])
MANHOLE = np.array([1, 7])
YARD = np.array([[0.2, 4], [3.8, 4], [3.8, 12], [0.2, 12]])


def build(cells: int) -> dict[str, float]:
    """The seconds of each stage. 500 cells have ten houses, a wall and a source."""
    side = round(math.sqrt(cells))
    houses, walls = cells // 50, cells // 500
    plots = PLOT * np.argwhere(np.ones((side // 7, side // 7)))
    plots = np.random.default_rng(1).permutation(plots)
    clock = {"start": time.perf_counter()}

    length = CELL * side
    mesh = cche2d.Mesh.rectangle(length, length, (side, side), lambda x, y: -x / 1e3)
    clock["mesh"] = time.perf_counter()

    mesh = mesh.mask(*(plot + HOUSE for plot in plots[:houses]))
    clock["houses"] = time.perf_counter()

    weirs = [cche2d.Weir(plot + WALL, crest=1) for plot in plots[:walls]]
    places = [
        plot + (YARD if n % 2 else MANHOLE) for n, plot in enumerate(plots[-walls:])
    ]
    sources = [cche2d.Source(place, 1e-3) for place in places]
    with cche2d.Model(mesh, structures=weirs, sources=sources, threads=1) as model:
        clock["model"] = time.perf_counter()

        for n in range(walls):
            model.set_boundary(f"source{n}", 2e-3)
            model.volume(f"source{n}")
        clock["exchange"] = time.perf_counter()

    return dict(zip(list(clock)[1:], np.diff(list(clock.values()))))


def best_of_three(cells: int) -> float:
    stages = min((build(cells) for _ in range(3)), key=lambda s: sum(s.values()))
    listed = ", ".join(f"{stage} {seconds:.2f}" for stage, seconds in stages.items())
    print(f"{cells:,} cells: {sum(stages.values()):.2f} s ({listed})")
    return sum(stages.values())


def main() -> None:
    small, large = best_of_three(LARGEST // 10), best_of_three(LARGEST)
    print(f"Ratio: {large / small:.1f}, which must be under {MOST_RATIO}")
    sys.exit(large >= MOST_RATIO * small)


if __name__ == "__main__":
    main()
