"""A trench across a sand flume fills and migrates for 15 hours."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..boundaries import Discharge, Stage
from ..mesh import Mesh
from ..model import Model
from ..options import LogLaw
from ..sediment import Sediment
from .observations import NO_DATA, Observations
from .records import Case, Comparison, Outcome, Score
from .scores import bias, brier_skill, rmse

WIDTH, DEPTH, DISCHARGE, ROUGHNESS = 0.5, 0.39, 0.0995, 0.025
DURATION, FACTOR = 54_000, 10


def trench(data: Observations = NO_DATA, refinement: int = 1, **tuning: Any) -> Outcome:
    """The flume is laid at the slope of uniform flow, and fed in equilibrium."""
    friction = (0.41 / (np.log(30 * DEPTH / ROUGHNESS) - 1)) ** 2
    slope = friction * (DISCHARGE / WIDTH / DEPTH) ** 2 / (9.81 * DEPTH)
    x = np.linspace(-5, 16, 210 * refinement + 1)
    floor, first = slope * (16 - x), np.interp(
        x, [0, 1.5, 4.5, 6], [0, -0.15, -0.15, 0]
    )
    model = Model(
        Mesh([x, x], [0 * x, 0 * x + WIDTH], [floor + first] * 2),
        surface=[floor + DEPTH] * 2,
        friction=LogLaw(ROUGHNESS),
        boundaries=[Discharge("west", DISCHARGE), Stage("east", DEPTH)],
        sediment=Sediment(
            1.6e-4,
            2e-4,
            suspended=True,
            fall_velocity=0.013,
            morphological_factor=FACTOR,
            **tuning,
        ),
    )
    model.spin_up()
    suspended = model.get_field("concentration")[0, 0] * DISCHARGE / WIDTH
    rolling = 2650 * model.get_field("bed_load_x")[0, 0]
    model.run(DURATION / FACTOR)

    bed = model.get_field("bed")[0] - floor
    at, measured = data.columns("bed_15h.csv", "x_m", "bed_m")
    computed = np.interp(at, x, bed)
    scores = [
        Score("Bed RMSE (mm)", 1000 * rmse(computed, measured), 7),
        Score("Bias (mm)", 1000 * bias(computed, measured)),
        Score("Brier skill", brier_skill(computed, measured, np.interp(at, x, first))),
        Score("Suspended feed over the measured 0.03 kg/s/m", suspended / 0.03),
        Score("Bed-load feed over the measured 0.01 kg/s/m", rolling / 0.01),
    ]
    axes = "x (m)", "Bed above the flume's (m)"
    return Outcome(
        scores,
        [Comparison("After 15 hours", axes, (x, bed), (at, measured), (x, first))],
    )


TRENCH = Case(
    trench,
    "Van Rijn: a migrating trench",
    "van-rijn-trench",
    "Delft Hydraulics; L. C. van Rijn (1986), Journal of Hydraulic Engineering 112(6). "
    "Digitised by the contributors to ANUGA.",
    others="Bed RMSE: Sisyphe 3.0 mm and Thetis 7.4 mm, against another reading of the "
    "same figure; ANUGA 17.4 mm.",
    tuned={"adaptation": 19, "suspended_factor": 0.565},
    ranges="α lies between 1, for mixed water, and 19, the ratio of near-bed to mean "
    "concentration at van Rijn's lowest reference height. Formulas of suspended load "
    "commonly miss by a factor of 2 to 3.",
)
