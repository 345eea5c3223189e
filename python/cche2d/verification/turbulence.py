"""Viscous flow, and the turbulence closures."""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array
from ..boundaries import Discharge, NormalDepth, Stage
from ..mesh import Mesh
from ..model import Model
from ..options import ConstantViscosity, KEpsilon, Manning, MixingLength, Parabolic
from ..options import Slip, Turbulence, WallLaw
from . import exact
from .results import Check, Curve, G, Result, crossing, settle, worst_percent


def poiseuille() -> Result:
    """Laminar flow between no-slip walls, over a frictionless bed."""
    width, nu, mean = 2, 0.02, 0.2
    slope = 12 * nu * mean / (G * width**2)
    mesh = Mesh.rectangle(20, width, (40, 20), lambda x, y: slope * (20 - x))
    with Model(
        mesh,
        depth=1,
        friction=None,
        turbulence=ConstantViscosity(nu),
        walls=Slip(0),
        boundaries=[Discharge("west", mean * width), Stage("east", 1)],
    ) as model:
        checks = [settle(model)]
        y, u = mesh.y[:, 30], model.get_field("u")[:, 30]
        surface = model.get_field("surface")[10]

    expected = 6 * mean * y * (width - y) / width**2
    checks += [
        Check("profile error, %", 100 * np.abs(u - expected).max() / (1.5 * mean), 1),
        Check(
            "slope error, %", worst_percent((surface[20] - surface[36]) / 8, slope), 1
        ),
    ]
    curves = Curve("Exact", y, expected, True), Curve("", y, u)
    return Result(checks, ("y (m)", "u (m/s)"), curves)


def uniform_viscosity() -> Result:
    """The eddy viscosity of each closure far down a uniform channel."""
    depth = exact.normal_depth(2, 0.03, 1e-3)
    scale = np.sqrt(G * depth * 1e-3) * depth
    closures: dict[str, tuple[Turbulence, float]] = {
        "parabolic": (Parabolic(), 0.41 / 6),
        "mixing length": (MixingLength(), 0.41 / 6),
        "k-epsilon, inlet by intensity": (KEpsilon("intensity"), 1 / 12.96),
        "k-epsilon, inlet by production": (KEpsilon("production"), 1 / 12.96),
    }
    mesh = Mesh.rectangle(400, 20, (100, 4), lambda x, y: 1e-3 * (400 - x))
    boundaries = [Discharge("west", 40), NormalDepth("east", 1e-3)]
    checks, curves = [], []
    for name, (closure, share) in closures.items():
        with Model(mesh, turbulence=closure, boundaries=boundaries) as model:
            model.run_to_steady()
            computed = model.get_field("eddy_viscosity") / scale
        checks.append(Check(f"{name}, %", worst_percent(computed[:, 75:], share), 1))
        curves.append(Curve(name, mesh.x[2], computed[2]))
    return Result(checks, ("x (m)", "ν_t / (u* h)"), curves)


def eddy(spur_dike: bool) -> Result:
    """The eddy behind a step in a wall, or a thin dike, on cells of 5 and 2.5 cm.

    Either reaches 0.4 m into a flume 1.2 m wide and 0.1 m deep, 2 m from the inlet.
    """
    lengths, settled = [], []
    for refinement in 1, 2:
        mesh = Mesh.rectangle(10, 1.2, (200 * refinement, 24 * refinement))
        column, tip = 40 * refinement, 8 * refinement
        step = (mesh.cell_x < 2) & (mesh.cell_y < 0.4)
        with Model(
            mesh if spur_dike else Mesh(mesh.x, mesh.y, 0, active=~step),
            surface=0.1,
            friction=Manning(0.012),
            turbulence=KEpsilon(),
            walls=WallLaw(),
            dikes=[[(0, column), (tip, column)]] if spur_dike else [],
            boundaries=[Discharge("west", 0.02), Stage("east", 0.1)],
        ) as model:
            settled.append(settle(model))
            u: Array = model.get_field("u")
        lengths.append(crossing(mesh.x[1], u[1], 0) - 2)

    checks = [
        max(settled, key=lambda check: check.value),
        Check("eddy length, in step heights", lengths[1] / 0.4, 2, at_least=True),
        Check("its change on halving cells, %", worst_percent(*lengths), 10),
    ]
    return Result(checks, ("x (m)", "u (m/s)"), map=(mesh.x, mesh.y, u))
