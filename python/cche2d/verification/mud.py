"""Mud settles in a tank, and is eroded from the bed of a uniform river."""

from __future__ import annotations

import numpy as np

from ..boundaries import Discharge, NormalDepth
from ..mesh import Mesh
from ..model import Model
from ..options import Manning
from ..sediment import Sediment
from .results import Check, Curve, G, Result, worst_percent

FALL, DRY_DENSITY = 5e-4, 500


def settling() -> Result:
    """c = c₀ exp(−ω t / h), and what settles becomes bed."""
    depth, times = 2, np.linspace(0, 12_000, 7)
    mud = Sediment.mud(FALL, critical_stress=0.2, erodibility=1e-4)
    found = np.empty_like(times)
    with Model(Mesh.rectangle(400, 400, (4, 4)), depth=depth, sediment=mud) as model:
        model.set_field("concentration", 1)
        for n, time in enumerate(times):
            model.run(time, progress=False)
            found[n] = model.get_field("concentration").mean()
        deposit = model.get_field("bed_change")
    exact = np.exp(-FALL * times / depth)
    thickness = depth * (1 - exact[-1]) / DRY_DENSITY
    checks = [
        Check("concentration error, %", worst_percent(found, exact), 1),
        Check("deposit error, %", worst_percent(deposit, thickness), 1),
    ]
    curves = Curve("Exact", times, exact, True), Curve("", times, found)
    return Result(checks, ("Time (s)", "Concentration (kg/m³)"), curves)


def erosion(deposition_stress: float | None) -> Result:
    """q dc/dx = E − ω′ c, from clear water, with ω′ = ω (1 − τ/τ_d) or else 0."""
    depth, slope, n, erodibility, critical = 2, 1e-4, 0.02, 1e-4, 0.5
    unit_discharge, stress = (
        depth ** (5 / 3) * slope**0.5 / n,
        1000 * G * depth * slope,
    )
    mud = Sediment.mud(
        FALL,
        critical,
        erodibility,
        deposition_stress,
        morphological_factor=0,
        diffusivity=0,
    )
    with Model(
        Mesh.rectangle(8000, 20, (160, 2), lambda x, y: -slope * x),
        depth=depth,
        friction=Manning(n),
        sediment=mud,
        boundaries=[Discharge("west", 20 * unit_discharge), NormalDepth("east", slope)],
    ) as model:
        model.run(40_000, progress=False)
        x, found = model.mesh.x[1, 10:-1], model.get_field("concentration")[1, 10:-1]
    eroded = erodibility * (stress / critical - 1)
    settles = FALL * max(1 - stress / (deposition_stress or np.inf), 1e-9)
    exact = eroded / settles * -np.expm1(-settles * x / unit_discharge)
    curves = Curve("Exact", x, exact, True), Curve("", x, found)
    checks = [Check("concentration error, %", worst_percent(found, exact), 1)]
    return Result(checks, ("x (m)", "Concentration (kg/m³)"), curves)
