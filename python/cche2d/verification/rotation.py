"""The cross slope of the surface in a bend and on a turning Earth."""

from __future__ import annotations

import numpy as np

from ..boundaries import Discharge, Stage
from ..mesh import Mesh
from ..model import Model
from .results import Check, Curve, G, Result, settle, worst_percent


def superelevation() -> Result:
    """Frictionless flow round a 180° bend, in whose middle it is a free vortex."""
    inner, outer, discharge = 20, 30, 20
    along, radius = np.meshgrid(np.linspace(-1, 4, 151), np.linspace(inner, outer, 21))
    angle = np.clip(along / 3, 0, 1) * np.pi
    straight = 25 * (along - np.clip(along, 0, 3))
    nodes = (radius + 1j * straight) * np.exp(1j * angle)
    with Model(
        Mesh(nodes.real, nodes.imag, 0),
        surface=2,
        friction=None,
        turbulence=None,
        boundaries=[Discharge("west", discharge), Stage("east", 2)],
    ) as model:
        checks = [settle(model)]
        surface = model.get_field("surface")[:, 75]

    # h = E − K²/(2 g r²), with the circulation K that carries the discharge.
    energy, r, strength = 2 + 1 / (2 * G), radius[:, 0], 25.0
    for _ in range(20):
        drop = strength**2 / (4 * G) * (inner**-2 - outer**-2)
        strength = discharge / (energy * np.log(outer / inner) - drop)
    expected = energy - strength**2 / (2 * G * r**2)
    error = worst_percent(surface[-1] - surface[0], expected[-1] - expected[0])
    checks.append(Check("superelevation error, %", error, 2))
    curves = Curve("Exact", r, expected, True), Curve("", r, surface)
    return Result(checks, ("Radius (m)", "Surface (m)"), curves)


def geostrophic_tilt() -> Result:
    """Uniform flow in a wide channel, whose surface rises to the right by f U / g."""
    coriolis, width, depth, speed, n = 1e-4, 1000, 10, 1, 0.03
    slope = (n * speed) ** 2 / depth ** (4 / 3)
    mesh = Mesh.rectangle(
        20_000, width, (100, 10), lambda x, y: np.multiply(slope, 20_000 - x)
    )
    with Model(
        mesh,
        depth=depth,
        coriolis=coriolis,
        boundaries=[Discharge("west", width * depth * speed), Stage("east", depth)],
    ) as model:
        checks = [settle(model)]
        y, surface = mesh.y[:, 50], model.get_field("surface")[:, 50]

    expected = coriolis * speed / G * (width / 2 - y)
    error = worst_percent(surface[0] - surface[-1], expected[0] - expected[-1])
    checks.append(Check("tilt error, %", error, 2))
    curves = Curve("Exact", y, expected, True), Curve("", y, surface - surface.mean())
    return Result(checks, ("y (m)", "Surface above its mean (m)"), curves)
