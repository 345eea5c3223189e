"""A dam breaks in a flume, and its bore strikes a building."""

from __future__ import annotations

import numpy as np

from ..mesh import Mesh
from ..model import Model
from ..options import Manning
from .observations import NO_DATA, Observations
from .records import Case, Comparison, Outcome, Score
from .scores import rmse, water_lost

GAUGES = {
    "G1": (10.2, 2.95),
    "G2": (10.2, 1.2),
    "G3": (11.55, 2.95),
    "G4": (11.55, 1.0),
    "G5": (12.75, 2.1),
    "G6": (5.68, 2.9),
}


def flume(refinement: int) -> Model:
    """Cells are 0.05 m from the dam to the last gauge, and longer elsewhere."""
    stations = np.interp(
        np.linspace(0, 270, 270 * refinement + 1),
        [0, 30, 45, 190, 210, 270],
        [0, 5.25, 6.25, 13.5, 15.5, 35.8],
    )
    x, y = np.meshgrid(stations, np.linspace(0, 3.6, 72 * refinement + 1))
    bed = 0.155 * np.maximum(np.abs(y - 1.8) - 1.46, 0) / 0.34
    blocks = [
        [(6.75, a), (7.55, a), (7.55, b), (6.75, b)] for a, b in ((0, 1.3), (2.3, 3.6))
    ]
    house = (
        10.99
        + 1.75j
        + np.exp(1j * np.radians(64)) * np.array([0, 0.8, 0.8 - 0.4j, -0.4j])
    )
    return Model(
        Mesh(x, y, bed).mask(*blocks, np.column_stack([house.real, house.imag])),
        surface=lambda x, y: np.where(x < 6.75, 0.4, 0.02),
        friction=Manning(0.01),
        monitors=GAUGES,
    )


def building(data: Observations = NO_DATA, refinement: int = 1) -> Outcome:
    model = flume(refinement)
    model.run(30)
    scores, comparisons = [Score("Water budget error", water_lost(model), 1e-12)], []
    times, *records = data.columns(
        "gauge_depth.csv", "time_s", *(f"{name}_m" for name in GAUGES)
    )
    for name, record in zip(GAUGES, records):
        gauge = model.monitor(name)
        # The gauges read 0 until the bore arrives, although water stands there.
        time, depth = times[record > 0], record[record > 0]
        error = rmse(np.interp(time, gauge.time, gauge.depth), depth)
        scores.append(Score(f"Depth RMSE at {name} (mm)", 1000 * error))
        comparisons.append(
            Comparison(
                name,
                ("Time (s)", "Depth (m)"),
                (gauge.time, gauge.depth),
                (time, depth),
            )
        )
    return Outcome(scores, comparisons, (model, "max_depth"))


BUILDING = Case(
    building,
    "Soares-Frazão and Zech: a dam break against a building",
    "isolated-building-dam-break",
    "S. Soares-Frazão and Y. Zech (2007), Experimental study of dam-break flow against "
    "an isolated obstacle, Journal of Hydraulic Research 45 (extra issue), 27–36.",
)
