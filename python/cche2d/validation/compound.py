"""A straight channel between flood plains, with a shear layer along each bank."""

from __future__ import annotations

import numpy as np

from ..boundaries import Discharge, Stage
from ..mesh import Mesh
from ..model import Model
from ..options import Manning
from .observations import NO_DATA, Observations
from .records import Case, Comparison, Outcome, Score
from .scores import rmse

LENGTH, SLOPE, BANK_HEIGHT, CHANNEL_DEPTH = 18, 0.0011, 0.117, 0.148
PLAIN_DEPTH = 0.0307
# Manning's n of uniform flow, h^(5/3) √S / q: about 1/80 and 1/71.
PLAIN_N = PLAIN_DEPTH ** (5 / 3) * SLOPE**0.5 / 0.008
CHANNEL_N = CHANNEL_DEPTH ** (5 / 3) * SLOPE**0.5 / 0.098
# The bulk velocity over the mean of the points at x = 16.8 m, in each zone.
PLAIN_SCALE, CHANNEL_SCALE = 0.261 / 0.250, 0.662 / 0.714


def flume(refinement: int, plain_n: float, channel_n: float) -> Model:
    """Half of it, from a side wall over the bank at y = 1 m to the centreline.

    The vertical bank is a slope 0.01 m wide. Each zone has its own inlet.
    """
    rows, bank = 40 * refinement, 22 * refinement
    across = np.interp(
        np.linspace(0, 40, rows + 1),
        [0, 10, 16, 20, 22, 23, 25, 29, 40],
        [0, 0.65, 0.89, 0.97, 0.995, 1.005, 1.03, 1.11, 1.5],
    )
    x, y = np.meshgrid(np.linspace(0, LENGTH, 90 * refinement + 1), across)
    floor = SLOPE * (LENGTH - x)
    model = Model(
        Mesh(x, y, floor + np.interp(y, [0.995, 1.005], [BANK_HEIGHT, 0])),
        surface=floor + CHANNEL_DEPTH,
        friction=Manning(np.where(y < 1, plain_n, channel_n)),
        boundaries=[
            Discharge("west", 0.008, span=(0, bank)),
            Discharge("west", 0.049, span=(bank, rows)),
            Stage("east", CHANNEL_DEPTH),
        ],
    )
    model.run_to_steady(1e-5)
    return model


def compound(
    data: Observations = NO_DATA,
    refinement: int = 1,
    plain_n: float = PLAIN_N,
    channel_n: float = CHANNEL_N,
) -> Outcome:
    """The roughness is that which each zone's mean depth and discharge imply."""
    model = flume(refinement, plain_n, channel_n)
    x, y, depth = data.columns("depth.csv", "x_m", "y_m", "depth_m")
    depth_error = rmse(model.sample("depth", x, y), depth)

    x, y, point = data.columns("velocity.csv", "x_m", "y_m", "u_ms")
    # The points are all at one height, so they are scaled to depth means.
    speed = point * np.where(y < 1, PLAIN_SCALE, CHANNEL_SCALE)
    computed = model.sample("u", x, y)
    is_shear = np.abs(y - 1) < 0.11
    scores = [
        Score("Depth RMSE (mm)", 1000 * depth_error, 2),
        # The limit is a tenth of the channel's bulk velocity.
        Score("Velocity RMSE (m/s)", rmse(computed, speed), 0.066),
        Score(
            "The same within 0.1 m of the bank",
            rmse(computed[is_shear], speed[is_shear]),
        ),
    ]
    across = model.mesh.y[:, 0]
    comparisons = [
        Comparison(
            f"x = {station} m",
            ("From the side wall (m)", "Velocity (m/s)"),
            (across, model.sample("u", station, across)),
            (y[x == station], speed[x == station]),
            label="Measured, scaled to depth means",
        )
        for station in (2.2, 6.2, 12.2, 16.8)
    ]
    return Outcome(scores, comparisons, (model, "speed"))


COMPOUND = Case(
    compound,
    "A straight compound channel with flood plains",
    "inrae-compound-channel",
    "Probably the 8 L/s case of S. Proust and V. Nikora (INRAE, 2020): the source, "
    "Hydrobayes, names only the flume, HHLab. The velocities are at one height and are "
    "not depth means. That 8 L/s is for each flood plain is inferred from them. "
    "The roughness is that of uniform flow at the measured depths, since the source's "
    "own cannot carry these discharges at them.",
)
