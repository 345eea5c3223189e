"""The Malpasset dam fails in 1959, and its flood runs 12 km to the sea."""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array
from ..mesh import Mesh
from ..model import Model
from ..options import Manning
from .observations import NO_DATA, Observations
from .records import Case, Comparison, Outcome, Score
from .scores import bias, rmse, water_lost, worst

DAM = 4701.183 + 4143.407j, 4655.553 + 4392.104j


def first_level(x: Array, y: Array) -> Array:
    """The reservoir is west of the dam's line, but for one side valley."""
    places = x + 1j * y
    is_behind = ((places - DAM[0]) / (DAM[1] - DAM[0])).imag > 0
    return np.where(is_behind & (np.abs(places - (4500 + 5350j)) > 200), 100.0, 0.0)


def malpasset(data: Observations = NO_DATA, refinement: int = 1) -> Outcome:
    *nodes, terrain = data.triangulation()
    x, y = np.meshgrid(*(np.arange(v.min(), v.max(), 40 / refinement) for v in nodes))
    *places, delays = data.columns("travel_times.csv", "x_m", "y_m", "time_after_A_s")
    names = [f"transformer {n}" for n in range(delays.size)]
    model = Model(
        Mesh(x, y, terrain, mask_missing=True),
        surface=first_level,
        friction=Manning(0.033),
        monitors={name: (x, y) for name, x, y in zip(names, *places)},
    )
    model.run(4000)

    records = [model.monitor(name) for name in names]
    arrivals = np.array([min(r.time[r.depth > 0.1], default=np.inf) for r in records])
    lateness = (arrivals - arrivals[delays.argmin()] - delays)[delays > 0]
    x, y, distance, measured = data.columns(
        "max_depth.csv", "x_m", "y_m", "distance_from_dam_m", "max_depth_m"
    )
    # Cells blur the ground at a gauge, so its depth is taken from the peak level.
    peak = model.get_field("max_depth", "cells")
    wet = peak > 0.1
    levels = (peak + model.get_field("bed", "cells"))[wet]
    centres = (model.mesh.cell_x + 1j * model.mesh.cell_y)[wet]
    computed = levels[np.abs(centres - (x + 1j * y)[:, None]).argmin(axis=1)] - terrain(
        x, y
    )
    scores = [
        Score("Water budget error", water_lost(model), 1e-12),
        Score("Peak depth RMSE (m)", rmse(computed, measured)),
        Score("Bias (m)", bias(computed, measured)),
        Score(
            "Worst travel time error (%)", worst(100 * lateness / delays[delays > 0])
        ),
    ]
    axes = "From the dam (m)", "Peak depth (m)"
    comparison = Comparison("Gauges", axes, (distance, computed), (distance, measured))
    return Outcome(scores, [comparison], (model, "max_depth"))


MALPASSET = Case(
    malpasset,
    "Malpasset: a real dam break",
    "malpasset-dam-break",
    "Depths from the 1:400 model of LNHE (1964), and times from the shutdown of three "
    "transformers; see Hervouet (2007). As distributed with TELEMAC.",
)
