"""A trench across a sand flume fills and migrates for 15 hours."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._support.arguments import Array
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


def flume(x: Array, floor: Array, first: Array, **options: Any) -> Model:
    """In steady flow, and fed in equilibrium."""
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
            **options,
        ),
    )
    model.spin_up()
    return model


def feeds(model: Model) -> tuple[float, float]:
    """The suspended load and the bed load at the inlet, over the measured ones."""
    suspended = model.get_field("concentration")[0, 0] * DISCHARGE / WIDTH
    rolling = 2650 * model.get_field("bed_load_x")[0, 0]
    return suspended / 0.03, rolling / 0.01


def trench(
    data: Observations = NO_DATA,
    refinement: int = 1,
    measured_feed: bool = False,
    **tuning: Any,
) -> Outcome:
    """The flume is laid at the slope of uniform flow.

    With measured_feed, both formulas are scaled so that the flow ahead of the trench
    carries what was fed to it. The bed's measurements have no say in that.
    """
    friction = (0.41 / (np.log(30 * DEPTH / ROUGHNESS) - 1)) ** 2
    slope = friction * (DISCHARGE / WIDTH / DEPTH) ** 2 / (9.81 * DEPTH)
    x = np.linspace(-5, 16, 210 * refinement + 1)
    floor = slope * (16 - x)
    first = np.interp(x, [0, 1.5, 4.5, 6], [0, -0.15, -0.15, 0])
    model = flume(x, floor, first, **tuning)
    suspended, rolling = feeds(model)
    if measured_feed:
        factors = {"suspended_factor": 1 / suspended, "bed_load_factor": 1 / rolling}
        model = flume(x, floor, first, **factors, **tuning)
    model.run(DURATION / FACTOR)

    bed = model.get_field("bed")[0] - floor
    at, measured = data.columns("bed_15h.csv", "x_m", "bed_m")
    computed = np.interp(at, x, bed)
    scores = [
        Score("Bed RMSE (mm)", 1000 * rmse(computed, measured), 7),
        Score("Bias (mm)", 1000 * bias(computed, measured)),
        Score("Brier skill", brier_skill(computed, measured, np.interp(at, x, first))),
        Score("The formula's suspended load over the 0.03 kg/s/m fed", suspended),
        Score("The formula's bed load over the 0.01 kg/s/m fed", rolling),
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
    ranges="This α is not physical: the sand's profile gives about 2. Alone it makes "
    "the error worse, and it only offsets the cut in the feed. "
    "van-rijn-trench-recommended needs neither.",
)
