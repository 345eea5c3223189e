"""A flood builds a point bar in a 180° flume bend, and sorts its sand."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._support.arguments import Array
from ..boundaries import Discharge, Series, Stage
from ..mesh import Mesh
from ..model import Model
from ..options import LogLaw
from ..sediment import Sediment
from .observations import NO_DATA, Observations
from .records import Case, Comparison, Outcome, Score
from .scores import bias, brier_skill, rmse

RADIUS, STRAIGHT, SLOPE, BASE_DEPTH = 4.0, 11.5, 0.002, 0.0544
TIMES = [0, 6000, 18000]


def flood(sediment: Sediment, refinement: int = 1) -> Model:
    """The flume after the flood. The bend turns left about (0, 0), from the x axis."""
    bend = np.pi * RADIUS
    ends = [-STRAIGHT, 0, bend, bend + STRAIGHT]
    stations = np.interp(
        np.linspace(0, 116, 116 * refinement + 1), [0, 24, 84, 116], ends
    )
    along, radius = np.meshgrid(
        stations, RADIUS + np.linspace(-0.5, 0.5, 12 * refinement + 1)
    )
    turned = np.clip(along, 0, bend)
    nodes = (radius + 1j * (along - turned)) * np.exp(1j * turned / RADIUS)
    model = Model(
        Mesh(nodes.real, nodes.imag, SLOPE * (bend + STRAIGHT - along)),
        depth=BASE_DEPTH,
        friction=LogLaw(0.0035),
        boundaries=[
            Discharge("west", Series(TIMES, [0.02, 0.053, 0.02])),
            Stage("east", Series(TIMES, [BASE_DEPTH, 0.103, BASE_DEPTH])),
        ],
        sediment=sediment,
    )
    model.spin_up()
    model.run(TIMES[-1])
    return model


def across(model: Model, name: str, degrees: float, radii: Array) -> Array:
    places = radii * np.exp(1j * np.radians(degrees))
    return model.sample(name, places.real, places.imag)


def bend(data: Observations = NO_DATA, refinement: int = 1, **tuning: Any) -> Outcome:
    model = flood(Sediment(1e-3, porosity=0.375, **tuning), refinement)
    radii, comparisons, pairs = RADIUS + np.linspace(-0.499, 0.499, 49), [], []
    for degrees in 90, 180:
        at, change = data.columns(
            "bed_change.csv", "radius_m", "bed_change_m", section_deg=degrees
        )
        pairs.append([across(model, "bed_change", degrees, at), change])
        line = radii, across(model, "bed_change", degrees, radii)
        axes = "Radius (m)", "Bed change (m)"
        comparisons.append(Comparison(f"At {degrees}°", axes, line, (at, change)))
    computed, measured = np.concatenate(pairs, axis=1)
    scores = [
        Score("Bed RMSE (mm)", 1000 * rmse(computed, measured), 8),
        Score("Bias (mm)", 1000 * bias(computed, measured)),
        Score("Brier skill", brier_skill(computed, measured, 0)),
    ]
    return Outcome(scores, comparisons, (model, "bed_change"))


def sorting(data: Observations = NO_DATA, refinement: int = 1) -> Outcome:
    """It is not certain which run the sizes are from, so they show a trend only."""
    sizes = [0.31e-3, 0.64e-3, 1.03e-3, 1.69e-3, 3.36e-3]
    model = flood(Sediment.graded(sizes, [0.2] * 5, porosity=0.375), refinement)
    at, size = data.columns("grain_size_90deg.csv", "radius_m", "grain_size_m")
    radii = RADIUS + np.linspace(-0.4, 0.4, 41)
    median = 1000 * across(model, "d50", 90, radii)
    scores = [
        Score("Inner over outer d50", median[0] / median[-1], 1),
        Score("Size RMSE (mm)", rmse(np.interp(at, radii, median), 1000 * size)),
    ]
    axes = "Radius (m)", "Grain size (mm)"
    comparison = Comparison("At 90°", axes, (radii, median), (at, 1000 * size))
    return Outcome(scores, [comparison], (model, "d50"))


_CREDIT = "C. Yen and K. T. Lee (1995), Journal of Hydraulic Engineering 121(8)."
BEND = Case(
    bend,
    "Yen and Lee: a point bar in a flood",
    "yen-lee-bend",
    _CREDIT,
    others="Bed RMSE: Thetis 5.7 mm, Sisyphe 10.6 mm.",
)
SORTING = Case(sorting, "Yen and Lee: sorting in the bend", "yen-lee-bend", _CREDIT)
