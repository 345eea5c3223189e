"""Two flumes meet at a right angle, and the water backs up in both."""

from __future__ import annotations

import numpy as np

from ..boundaries import Discharge, Stage
from ..mesh import Mesh
from ..model import Model
from ..options import KEpsilon, LogLaw, WallLaw
from .observations import NO_DATA, Observations
from .records import Case, Comparison, Outcome, Score
from .scores import worst

WIDTH = 0.914

# By run: the main and the branch discharge (m³/s), and the depth at x = 7 widths (m).
RUNS = {2: (0.043, 0.127, 0.3054), 5: (0.127, 0.043, 0.31)}


def junction(run: int, refinement: int, ks: float) -> Model:
    """x runs downstream, and the branch enters between x = 0 and one width."""
    main, branch, depth = RUNS[run]
    across = 16 * refinement
    step = WIDTH / across
    x, y = np.meshgrid(
        np.arange(-6 * across, 7 * across + 1), np.arange(-4 * across, across + 1)
    )
    is_channel = (y >= 0) | (x >= 0) & (x < across)
    model = Model(
        Mesh(step * x, step * y, 0, is_channel[:-1, :-1]),
        depth=depth,
        friction=LogLaw(ks),
        turbulence=KEpsilon(),
        walls=WallLaw(ks),
        boundaries=[
            Discharge("west", main),
            Discharge("south", branch),
            Stage("east", depth),
        ],
    )
    model.run_to_steady(1e-5)
    return model


def confluence(
    data: Observations = NO_DATA, refinement: int = 1, ks: float = 0.001
) -> Outcome:
    scores, comparisons = [], []
    for run in RUNS:
        model = junction(run, refinement, ks)
        x = model.mesh.x[0] / WIDTH
        depth = model.get_field("depth")[model.mesh.y[:, 0] >= 0]
        mean = (depth[1:] + depth[:-1]).mean(axis=0) / 2
        reference = np.interp(4, x, mean)
        upstream, lowest = data.columns(
            "summary.csv", "upstream_depth_ratio", "minimum_depth_ratio", run=run
        )
        computed = np.interp(-1, x, mean), depth[:, (x >= 1.15) & (x <= 4)].min()
        scores += [
            Score(
                f"Upstream ratio error, run {run}",
                worst(computed[0] / reference - upstream),
                0.02,
            ),
            Score(
                f"Lowest ratio error, run {run}",
                worst(computed[1] / reference - lowest),
            ),
        ]
        axes = "Downstream of the junction (widths)", "Mean depth over that at 4 widths"
        measured = np.full(upstream.shape, -1.0), upstream
        comparisons.append(
            Comparison(f"Run {run}", axes, (x, mean / reference), measured)
        )
    return Outcome(scores, comparisons, (model, "speed"))


CONFLUENCE = Case(
    confluence,
    "Weber: a right-angle confluence",
    "weber-confluence",
    "IIHR: Shumate (1998), and Weber, Schumate and Mawer (2001), Journal of Hydraulic "
    "Engineering 127(5). Four summary ratios, as the makers of REEF3D quote them.",
    others="Upstream ratio error: REEF3D SFLOW with k-ε −0.013 and +0.005.",
)
