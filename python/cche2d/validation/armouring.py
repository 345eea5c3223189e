"""Clear water strips the fines from a graded bed, until an armour holds it."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..boundaries import Discharge, Stage
from ..mesh import Mesh
from ..model import Model
from ..options import Manning
from ..sediment import Sediment
from .observations import NO_DATA, Observations
from .records import Case, Comparison, Outcome, Score
from .scores import worst

LENGTH, MANNING, DURATION = 40, 1 / 55, 30 * 86400

# Discharge (m³/s), first slope, outlet depth (m), and five equal classes (mm).
EXPERIMENTS = {
    3: (0.056, 0.0025, 0.098, [0.285, 0.707, 1.798, 3.234, 5.6]),
    5: (0.031, 0.0035, 0.0653, [0.354, 0.708, 1.135, 2.232, 5.534]),
}


def armoured(experiment: int, refinement: int, **tuning: Any) -> Model:
    """The flume after a month. A sill holds the end of its bed."""
    discharge, slope, depth, sizes = EXPERIMENTS[experiment]
    model = Model(
        Mesh.rectangle(
            LENGTH, 1, (40 * refinement, 1), lambda x, y: slope * (LENGTH - x)
        ),
        depth=depth,
        friction=Manning(MANNING),
        boundaries=[Discharge("west", discharge, bed_load=0), Stage("east", depth)],
        sediment=Sediment.graded(
            np.divide(sizes, 1000),
            [0.2] * 5,
            hard_bed=lambda x, y: np.where(x < LENGTH, -1, 0),
            morphological_factor="auto",
            **tuning,
        ),
    )
    model.spin_up()
    while model.morphological_time < DURATION:
        model.step()
    return model


def armouring(
    data: Observations = NO_DATA, refinement: int = 1, **tuning: Any
) -> Outcome:
    scores, comparisons = [], []
    for experiment, (*_, sizes) in EXPERIMENTS.items():
        model, name = (
            armoured(experiment, refinement, **tuning),
            f"Experiment {experiment}",
        )
        x, bed = model.mesh.x[0], model.get_field("bed")[0]
        (final,) = data.columns("slopes.csv", "final_slope", experiment=experiment)
        error = worst(100 * (-np.polyfit(x, bed, 1)[0] / final - 1))
        scores.append(Score(f"Slope error, experiment {experiment} (%)", error, 10))
        ends = np.array([0, LENGTH])[: 2 * final.size]
        measured = ends, bed.mean() + final * (x.mean() - ends)
        axes = "x (m)", "Bed (m), with the measured slope"
        comparisons.append(
            Comparison(name, axes, (x, bed), measured, (x, model.mesh.bed[0]))
        )

        shares = np.array([model.get_field(f"fraction_{n}").mean() for n in range(5)])
        sieves, finer = data.columns(
            "grading.csv", "diameter_m", "final_fraction_finer", experiment=experiment
        )
        curves = [
            (np.array(sizes), s.cumsum() - s / 2) for s in (shares, np.full(5, 0.2))
        ]
        axes = "Grain size (mm)", "Share finer, at the surface"
        comparisons.append(
            Comparison(name, axes, curves[0], (1000 * sieves, finer), curves[1])
        )
    return Outcome(scores, comparisons)


ARMOURING = Case(
    armouring,
    "Günter: armouring under clear water",
    "guenter-armouring",
    "Günter (1971), experiments 3 and 5, as distributed with TELEMAC.",
    others="Slope error: GAIA +10 % and +4 %.",
    tuned={"critical_shields": 0.037},
    ranges="Published thresholds for gravel run from 0.03 to 0.06.",
)
