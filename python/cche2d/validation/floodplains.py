"""The Environment Agency's tests 2, 3 and 4, which compare models with each other.

Nothing here was measured: every range is that of other models, with a margin.
"""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array
from ..boundaries import Discharge, Series
from ..mesh import Mesh
from ..model import Model
from ..options import Manning
from .observations import NO_DATA, Observations
from .records import Case, Comparison, Outcome, Score
from .scores import water_lost

# The centres of test 2's hollows (m), numbered northwards and then eastwards.
HOLLOWS = {
    number + 1: (250 + 500 * (number // 4), 250 + 500 * (number % 4))
    for number in range(16)
}
PLAIN_GAUGES = (
    (50, 1000),
    (100, 1000),
    (200, 1000),
    (300, 1000),
    (400, 1000),
    (300, 1300),
)

# How far a figure may lie outside the range of models, which has errors of its own.
HOLLOW_MARGIN = 0.010  # m
POND_MARGIN = 0.020  # m
PEAK_MARGIN = 0.02  # of the depth
# The rise of test 3's second pond (m), to which an HLL solver in one dimension
# converges. On the test's 5 m cells it gives 0.052, within the 0.05 to 0.06 of others.
CONVERGED_RISE, RISE_MARGIN = 0.079, 0.005


def hollows_bed(x: Array, y: Array) -> Array:
    """A fit to six rows of the official raster, which it meets within 0.2 mm."""
    cx, cy = np.cos(2 * np.pi * x / 500), np.cos(2 * np.pi * y / 500)
    plane = 10 - x / 2000 - (2000 - y) / 1500
    relief = (1 + cx) * (1 + cy) / 32 - (1 - cx) * (1 - cy) / 8
    bed: Array = plane + relief + 8e-6 * np.maximum(252 - y, 0) ** 2
    return bed


def ridge_bed(x: Array, y: Array) -> Array:
    """A fit to a row of the official raster: a slope, and a ridge between two ponds."""
    wave = np.cos(2 * np.pi * x / 100)
    return np.select(
        [x < 145, x < 150, x < 250, x < 275],
        [10.4876 - x / 200, 10 + wave / 4, 9.875 + wave / 8, 10 + wave / 4],
        10 + np.pi * (x - 275) / 200,
    )


def hollows(data: Observations = NO_DATA, refinement: int = 1) -> Outcome:
    cells = 100 * refinement
    inflow = Series([0, 300, 600, 5160, 5460, 48 * 3600], [0, 0, 20, 20, 0, 0])
    model = Model(
        Mesh.rectangle(2000, 2000, (cells, cells), hollows_bed),
        friction=Manning(0.03),
        boundaries=[Discharge("west", inflow, span=(95 * refinement, cells))],
        monitors={str(number): point for number, point in HOLLOWS.items()},
    )
    model.run(48 * 3600)

    scores = [Score("Water budget error", water_lost(model), 1e-12)]
    comparisons = []
    ends = "tuflow_final_low_m", "tuflow_final_high_m"
    for number in 1, 2, 3, 4, 7, 8, 11, 12:
        gauge = model.monitor(str(number))
        levels = np.ravel(data.columns("test2_points.csv", *ends, point=number))
        name = f"Level in hollow {number}, against TUFLOW (m)"
        scores.append(_among(name, gauge.surface[-1], levels, HOLLOW_MARGIN))
        comparisons.append(
            Comparison(
                f"Hollow {number}",
                ("Time (h)", "Level (m)"),
                (gauge.time / 3600, gauge.surface),
                _marks(48, levels),
                label="Other models: TUFLOW's range",
            )
        )
    eastern = max(model.monitor(str(number)).depth.max() for number in range(13, 17))
    name = "Depth in hollows 13 to 16, dry in other models (m)"
    scores.append(Score(name, float(eastern), 0.001))
    return Outcome(scores, comparisons, (model, "depth"))


def ridge(data: Observations = NO_DATA, refinement: int = 1) -> Outcome:
    """The flood only just fills the first pond, so momentum alone feeds the second."""
    inflow = Series([0, 5, 15, 25, 35, 900], [0, 0, 65.5, 65.5, 0, 0])
    model = Model(
        Mesh.rectangle(300, 100, (60 * refinement, 20 * refinement), ridge_bed),
        friction=Manning(0.01),
        boundaries=[Discharge("west", inflow)],
        monitors={"first": (150, 50), "second": (250, 50)},
    )
    model.run(900)

    first, second = model.monitor("first"), model.monitor("second")
    # Like every case, it is only a prediction unless its folder is given.
    level = np.array([9.98, 9.99] if data.folder else [])
    rise = np.array([CONVERGED_RISE] if data.folder else [])
    early = float(np.interp(120, first.time, first.surface))
    scores = [Score("Water budget error", water_lost(model), 1e-12)]
    name = "First pond at 120 s, against other models (m)"
    scores.append(_among(name, early, level, POND_MARGIN))
    name = "Rise of the second, against a converged solver (m)"
    scores.append(_among(name, second.surface[-1] - 9.75, rise, RISE_MARGIN))
    axes, label = ("Time (s)", "Level (m)"), "Other models"
    comparisons = [
        Comparison(title, axes, (gauge.time, gauge.surface), marks, label=label)
        for title, gauge, marks in (
            ("First pond", first, _marks(120, level)),
            ("Second pond", second, _marks(900, 9.75 + rise)),
        )
    ]
    return Outcome(scores, comparisons, (model, "depth"))


def plain(data: Observations = NO_DATA, refinement: int = 1) -> Outcome:
    """The flood is symmetric about y = 1000 m, so only the northern half is run."""
    cells = 200 * refinement
    x, y = np.meshgrid(
        np.linspace(0, 1000, cells + 1), np.linspace(1000, 2000, cells + 1)
    )
    half_inflow = Series([0, 300, 3600, 14400, 18000], [0, 0, 10, 10, 0])
    model = Model(
        Mesh(x, y, 0),
        friction=Manning(0.05),
        boundaries=[Discharge("west", half_inflow, span=(0, 2 * refinement))],
        monitors={str(number): point for number, point in enumerate(PLAIN_GAUGES, 1)},
    )
    model.run(5 * 3600)

    scores = [Score("Water budget error", water_lost(model), 1e-12)]
    comparisons = []
    solvers = "peak_depth_lisflood_dg2_5m_m", "peak_depth_lisflood_acc_1m_m"
    for number in range(1, len(PLAIN_GAUGES) + 1):
        gauge = model.monitor(str(number))
        peaks = np.ravel(data.columns("test4_points.csv", *solvers, point=number))
        name = f"Peak depth at gauge {number}, against LISFLOOD-FP (m)"
        scores.append(_among(name, gauge.depth.max(), peaks, PEAK_MARGIN * peaks))
        comparisons.append(
            Comparison(
                f"Gauge {number}",
                ("Time (h)", "Depth (m)"),
                (gauge.time / 3600, gauge.depth),
                _marks(gauge.time[gauge.depth.argmax()] / 3600, peaks),
                label="Other models: LISFLOOD-FP's peaks",
            )
        )
    return Outcome(scores, comparisons, (model, "max_depth"))


def _among(name: str, value: float, others: Array, margin: Array | float) -> Score:
    if not others.size:
        return Score(name, np.nan)
    bounds = float(np.min(others - margin)), float(np.max(others + margin))
    return Score(name, float(value), bounds=bounds)


def _marks(time: float, values: Array) -> tuple[Array, Array]:
    return np.full(values.shape, time), values


_FOLDER = "ea-tests-2-3-4"
_CREDIT = (
    "None: this is a comparison with other models. The test is defined by S. Néelz and "
    "G. Pender (2013), Benchmarking the latest generation of 2D hydraulic modelling "
    "packages, Environment Agency report SC120002, which was not seen."
)

FILLING = Case(
    hollows,
    "Environment Agency test 2, against other models: a flood fills hollows",
    _FOLDER,
    _CREDIT + " The bed is a formula fitted to the official raster.",
    others="The range of five TUFLOW solvers at 48 h, as ANUGA's authors read it from "
    "the charts of BMT (2017). The limit is 10 mm wider on each side.",
    is_measured=False,
)
MOMENTUM = Case(
    ridge,
    "Environment Agency test 3, against other models: momentum over a ridge",
    _FOLDER,
    _CREDIT + " The bed is a formula fitted to a row of the official raster.",
    others="The report's models with full momentum, as ANUGA's authors relay them, "
    "fill the first pond to between 9.98 and 9.99 m. The limit is 20 mm wider on each "
    "side. They raise the second by 0.05 to 0.06 m. So does a first-order HLL solver "
    "on the same cells, but it converges to 0.079 m, and the limit is 5 mm from that.",
    is_measured=False,
)
SPREADING = Case(
    plain,
    "Environment Agency test 4, against other models: a flood spreads on a plain",
    _FOLDER,
    _CREDIT,
    others="Two solvers of LISFLOOD-FP 8.0 (Shaw et al. 2021): DG2 on 5 m cells and "
    "ACC on 1 m cells. Its far edges are open, where the test's are walls. "
    "The limit is wider by 2 % of the depth on each side.",
    is_measured=False,
)
