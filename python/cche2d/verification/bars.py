"""Alternate bars in a straight channel, against the linear theory of the same flow."""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array
from ..boundaries import Discharge, Stage
from ..mesh import Mesh
from ..model import Model
from ..options import Manning
from ..sediment import Sediment
from .results import Check, G, Result, worst_percent
from .transport_formulas import BUOYANT_GRAVITY

DEPTH, SLOPE, N, D50, POROSITY = 1, 3e-4, 0.022, 6e-4, 0.4
SPEED = DEPTH ** (2 / 3) * SLOPE**0.5 / N
HEIGHT, WAVES = 0.005, 8


def _linear_rate(along: float, across: float) -> complex:
    """The σ of a bed exp(σ t + i k x) cos(m y) under steady flow (1/s).

    Engelund and Hansen's load q goes as U⁵/√h, and is turned by the slope over 1.7 √θ.

    Args:
        along, across: the wave numbers k and m (1/m).
    """
    ik, drag = 1j * along, G * SLOPE / SPEED
    # Momentum along and across, and continuity, for u, v and h over a bed of height 1.
    equations = [
        [ik * SPEED + 2 * drag, 0, G * ik - 4 / 3 * drag * SPEED / DEPTH],
        [0, ik * SPEED + drag, -G * across],
        [ik * DEPTH, across * DEPTH, ik * SPEED],
    ]
    u, v, h = np.linalg.solve(np.array(equations), np.array([-G * ik, G * across, 0]))

    shields = G * DEPTH * SLOPE / (BUOYANT_GRAVITY * D50)
    load = 0.05 * SPEED**2 * shields**1.5 * np.sqrt(D50 / BUOYANT_GRAVITY)
    carried = ik * (5 * u / SPEED - 0.5 * h / DEPTH) + across * v / SPEED
    rolled = across**2 / (1.7 * np.sqrt(shields))
    return complex(-load * (carried + rolled) / (1 - POROSITY))


def alternate_bars(width: float, wavelength: float) -> Result:
    """Low bars grow in a wide channel and decay in a narrow one, as they migrate."""
    along, across = 2 * np.pi / wavelength, np.pi / width
    expected, length = _linear_rate(along, across), WAVES * wavelength

    def bed(x: Array, y: Array) -> Array:
        bars: Array = HEIGHT * np.sin(along * x) * np.cos(across * y)
        return bars + SLOPE * (length - x)

    mesh = Mesh.rectangle(length, width, (40 * WAVES, 12), bed)
    # Two waves that lie far from both ends.
    x, y, middle = mesh.x, mesh.y, np.s_[:, 160:240]
    mode = np.exp(-1j * along * x) * np.cos(across * y)
    with Model(
        mesh,
        depth=DEPTH,
        velocity=(SPEED, 0),
        friction=Manning(N),
        turbulence=None,
        boundaries=[Discharge("west", width * DEPTH * SPEED), Stage("east", DEPTH)],
        sediment=Sediment(D50, bed_load="engelund-hansen", secondary_flow=False),
    ) as model:
        model.run_to_steady()
        before = model.get_field("bed") - SLOPE * (length - x)
        model.run(model.time + 1 / abs(expected), progress=False)
        after = model.get_field("bed") - SLOPE * (length - x)
        gain = (after * mode)[middle].sum() / (before * mode)[middle].sum()
        found = np.log(gain) / model.morphological_time
    checks = [
        Check("growth rate error, %", worst_percent(found.real, expected.real), 15),
        Check("speed error, %", worst_percent(found.imag, expected.imag), 15),
    ]
    return Result(checks, ("x (m)", "Bed above the plane (m)"), map=(x, y, after))
