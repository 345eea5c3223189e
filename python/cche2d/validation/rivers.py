"""Steady water levels in two surveyed rivers."""

from __future__ import annotations

import numpy as np

from .._gis.sections import distances
from .._support.arguments import Array
from ..boundaries import Discharge, Stage
from ..mesh import Mesh
from ..model import Model
from ..options import LogLaw, Manning
from ..readers import read_mesh
from ..studies.levels import water_level
from .observations import NO_DATA, Observations
from .records import Case, Comparison, Outcome, Score
from .scores import bias, rmse


def compare_levels(
    model: Model, x: Array, y: Array, measured: Array, limit: float
) -> Outcome:
    """Runs to steady flow, and plots levels by distance down the middle of the mesh."""
    model.run_to_steady(1e-5)
    computed = water_level(model, x, y)
    middle = (model.mesh.x + 1j * model.mesh.y)[model.mesh.shape[0] // 2]
    along = distances(middle)[np.abs(middle - (x + 1j * y)[:, None]).argmin(axis=1)]
    order = along.argsort()
    scores = [
        Score("Level RMSE (m)", rmse(computed, measured), limit),
        Score("Bias (m)", bias(computed, measured)),
        Score(
            "Outflow error (%)",
            -100 * (model.discharge("east") / model.discharge("west") + 1),
            0.1,
        ),
    ]
    axes = "Distance downstream (m)", "Water level (m)"
    comparison = Comparison(
        "At the surveyed points",
        axes,
        (along[order], computed[order]),
        (along, measured),
    )
    return Outcome(scores, [comparison], (model, "speed"))


def refined(nodes: Array, times: int) -> Array:
    """Bilinear between the nodes."""
    for _ in range(2):
        places = np.arange((len(nodes) - 1) * times + 1) / times
        nodes = np.array([np.interp(places, np.arange(len(nodes)), n) for n in nodes.T])
    return nodes


def green_river_model(
    data: Observations, refinement: int = 1, n: float = 0.03
) -> Model:
    grid = read_mesh(data.path("grid.csv"))
    return Model(
        Mesh(*(refined(nodes, refinement) for nodes in (grid.x, grid.y, grid.bed))),
        surface=447.1,
        friction=Manning(n),
        boundaries=[Discharge("west", 241), Stage("east", 447.1)],
    )


def green_river(
    data: Observations = NO_DATA, refinement: int = 1, n: float = 0.03
) -> Outcome:
    model = green_river_model(data, refinement, n)
    x, y, level = data.columns("water_levels.csv", "x_m", "y_m", "water_level_m")
    return compare_levels(model, x, y, level, 0.07)


def rhine(
    data: Observations = NO_DATA, refinement: int = 1, ks: float = 0.035
) -> Outcome:
    """The mesh lies between the marks of the sections, and ends with the terrain."""
    *_, terrain = data.triangulation()
    *marks, level = data.columns(
        "water_levels.csv",
        "left_x_m",
        "left_y_m",
        "right_x_m",
        "right_y_m",
        "water_level_m",
    )
    left, right = np.column_stack(marks[:2])[1:-1], np.column_stack(marks[2:])[1:-1]
    cells = 440 * refinement, 60 * refinement
    model = Model(
        Mesh.between(left, right, cells, terrain, mask_missing=True),
        surface=12.5,
        friction=LogLaw(ks),
        boundaries=[Discharge("west", 1061), Stage("east", level[-2])],
    )
    x, y = ((left + right) / 2).T
    return compare_levels(model, x, y, level[1:-1], 0.04)


GREEN_RIVER = Case(
    green_river,
    "Green River: levels round an island",
    "green-river",
    "From the second FaSTMECH tutorial of iRIC, published by Richard R. McDonald "
    "(US Geological Survey). The surveyors are not named.",
    others="Level RMSE: FaSTMECH 0.073 m.",
    tuned={"n": 0.031},
    ranges="Clean natural channels have 0.025 to 0.04.",
)
RHINE = Case(
    rhine,
    "Rhine at Wesel: low water of 1997",
    "rhine-wesel",
    "As distributed with TELEMAC, which does not name the surveyors.",
    others="Level RMSE: TELEMAC-2D 0.027 m.",
    tuned={"ks": 0.08},
    ranges="Gravel beds have about 3 d90, or 0.03 to 0.3 m. TELEMAC takes 0.035 m, "
    "with a viscosity of 2 m²/s that adds resistance.",
)
