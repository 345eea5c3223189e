"""Solitary waves that do not break run up a plane beach."""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array
from ..mesh import Mesh
from ..model import Model
from ..options import Manning
from .observations import NO_DATA, Observations
from .records import Case, Comparison, Outcome, Score
from .scores import bias, rmse

DEPTH, BEACH, BREAKING = 0.298, 19.85, 0.045
CLOCK = (DEPTH / 9.81) ** 0.5


def wave(height: float, refinement: int, n: float) -> Model:
    """x runs seawards from the still shoreline. height is over the depth."""
    number = (0.75 * height) ** 0.5
    crest = BEACH + np.arccosh(20**0.5) / number
    stretched = np.linspace(
        -0.55, np.arcsinh((crest + 5 / number) / 10), 700 * refinement
    )
    x, y = np.meshgrid(10 * DEPTH * np.sinh(stretched), [0, 0.4])

    def level(x: Array, y: Array) -> Array:
        return np.asarray(height * DEPTH / np.cosh(number * (x / DEPTH - crest)) ** 2)

    return Model(
        Mesh(x, y, np.maximum(-x / BEACH, -DEPTH)),
        surface=level,
        velocity=(-level(x, y) / CLOCK, 0),
        friction=Manning(n),
        dry_depth=1e-4,
    )


def run_up(model: Model) -> float:
    """The highest level in a cell that was once 0.3 mm deep, over the still depth."""
    model.run(110 * CLOCK)
    depth, bed = (model.get_field(name, "cells") for name in ("max_depth", "bed"))
    return float((bed + depth)[depth > 3e-4].max() / DEPTH)


def beach(
    data: Observations = NO_DATA, refinement: int = 1, n: float = 0.01
) -> Outcome:
    heights = np.array([0.005, 0.01, 0.0185, 0.03, BREAKING])
    reached = np.array([run_up(wave(height, refinement, n)) for height in heights])
    at, measured = data.columns(
        "max_runup.csv", "height_over_depth", "runup_over_depth"
    )
    at, measured = at[at < BREAKING], measured[at < BREAKING]
    errors = 100 * (np.interp(at, heights, reached) / measured - 1)
    scores = [
        Score("Run-up RMS error (%)", rmse(errors, 0), 10),
        Score("Bias (%)", bias(errors, 0)),
    ]
    axes = "Wave height over depth", "Run-up over depth"
    comparisons = [Comparison("Run-up", axes, (heights, reached), (at, measured))]

    model, axes = wave(0.0185, refinement, n), ("x over depth", "Level over depth")
    x, bed = model.mesh.x[0] / DEPTH, model.mesh.bed[0] / DEPTH
    for time in 30, 50, 70:
        model.run(time * CLOCK)
        shown = (x < 20) & (model.get_field("depth")[0] > 0)
        level = model.get_field("surface")[0] / DEPTH
        at, measured = data.columns(
            "profiles.csv",
            "x_over_depth",
            "level_over_depth",
            height_over_depth=0.0185,
            time_nondimensional=time,
        )
        shore = np.abs(bed) < 0.08
        comparisons.append(
            Comparison(
                f"Height 0.0185, time {time}",
                axes,
                (x[shown], level[shown]),
                (at, measured),
                (x[shore], bed[shore]),
            )
        )
    return Outcome(scores, comparisons)


RUN_UP = Case(
    beach,
    "Synolakis: run-up of solitary waves",
    "synolakis-runup",
    "Synolakis (1987); benchmark 4 of the NTHMP tsunami set.",
    others="SWALS holds one such wave to 10 %.",
)
