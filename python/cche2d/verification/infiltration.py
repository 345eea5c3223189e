"""Steady rain on level soil."""

from __future__ import annotations

import math

import numpy as np

from ..mesh import Mesh
from ..model import Model
from ..sources import GreenAmpt
from .results import Check, Curve, Result, worst_percent


def green_ampt() -> Result:
    """Rain i ponds at F = K P/(i − K). Then K dt = dF − P d ln(F + P).

    F is the infiltrated depth, K the conductivity and P suction × deficit. The soil is
    Rawls's silt loam, under 50 mm/h.
    """
    rain, conductivity, suction, deficit = 50 / 3.6e6, 6.5 / 3.6e6, 0.1668, 0.34
    pull = suction * deficit
    at_ponding = conductivity * pull / (rain - conductivity)
    ponding_time = at_ponding / rain

    def time_to_take(depth: float) -> float:
        growth = math.log((depth + pull) / (at_ponding + pull))
        ponded = ponding_time + (depth - at_ponding - pull * growth) / conductivity
        return ponded if depth > at_ponding else depth / rain

    expected = np.linspace(0.002, 0.05, 25)
    times = np.array([time_to_take(depth) for depth in expected])
    mesh = Mesh.rectangle(40, 40, (4, 4))
    soil = GreenAmpt(conductivity, suction, deficit)
    with Model(mesh, rain=rain, infiltration=soil, dt=2) as model:
        while model.budget().stored < 1e-9 and model.time < 2 * ponding_time:
            model.step()
        ponded_at = model.time
    with Model(mesh, rain=rain, infiltration=soil) as model:
        taken = np.empty_like(times)
        for n, time in enumerate(times):
            model.run(time, progress=False)
            taken[n] = model.get_field("infiltrated", "cells").mean()
    checks = [
        Check("ponding time error, %", worst_percent(ponded_at, ponding_time), 1),
        Check("infiltrated depth error, %", worst_percent(taken, expected), 1),
    ]
    curves = Curve("Exact", times, expected, True), Curve("", times, taken)
    return Result(checks, ("Time (s)", "Infiltrated depth (m)"), curves)
