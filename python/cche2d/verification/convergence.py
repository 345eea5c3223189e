"""Steady flows with friction, on beds made to fit them, refined to show their order."""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array
from ..boundaries import Discharge, Stage, UnitDischarge
from ..mesh import Mesh
from ..model import Model
from ..options import ConstantViscosity, Manning
from . import exact
from .results import Check, Curve, G, Result, l1_percent, order, settle


def macdonald(supercritical: bool) -> Result:
    """MacDonald's 1000 m channels, on 50, 100 and 200 cells."""
    q, n, height, sharpness = (
        (2.5, 0.04, -0.2, 36) if supercritical else (2, 0.033, 0.5, 16)
    )
    base = (4 / G) ** (1 / 3)

    def depth(x: Array) -> Array:
        return np.asarray(
            base * (1 + height * np.exp(-sharpness * (x / 1000 - 0.5) ** 2))
        )

    def bed(x: Array, y: Array) -> Array:
        def head(x: Array) -> Array:
            return depth(x) + q**2 / (2 * G * depth(x) ** 2)

        lost = exact.integral(lambda x: (n * q) ** 2 / depth(x) ** (10 / 3), x, 1000)
        return lost + head(np.array(1000)) - head(x)

    at_ends = float(depth(np.array(0)))
    inlet = Discharge("west", 10 * q, depth=at_ends if supercritical else None)
    outlet = Stage("east", 0 if supercritical else at_ends)
    errors, settled = [], []
    for cells in 50, 100, 200:
        mesh = Mesh.rectangle(1000, 10, (cells, 2), bed)
        with Model(
            mesh, friction=Manning(n), turbulence=None, boundaries=[inlet, outlet]
        ) as model:
            settled.append(settle(model, 1e-9))
            x, computed = mesh.cell_x[0], model.get_field("depth", "cells")[0]
        errors.append(l1_percent(computed, depth(x)))

    checks = [max(settled, key=lambda check: check.value), order(errors, 1.8)]
    checks.append(Check("L1 depth error, %", errors[-1], 0.5))
    curves = Curve("Exact", x, depth(x), True), Curve("", x, computed)
    return Result(checks, ("x (m)", "Depth (m)"), curves)


def smooth_viscous() -> Result:
    """u = q(y)/h(x) and v = 0 on a warped mesh, with a viscosity of 0.5 m²/s.

    The y-momentum equation holds for any surface η(x). The roughness is then chosen,
    node by node, to balance advection, pressure and stress in the x-momentum equation.
    """
    length, width, nu, slope = 100, 40, 0.5, 4e-3
    kx, ky = 2 * np.pi / length, np.pi / width

    def depth(x: Array) -> Array:
        return np.asarray(1.5 + 0.2 * np.sin(kx * x + 1))

    def q(y: Array) -> Array:
        return np.asarray(1.5 + 0.3 * np.cos(ky * y))

    def roughness(x: Array, y: Array) -> Array:
        h, u = depth(x), q(y) / depth(x)
        h_x, h_xx = 0.2 * kx * np.cos(kx * x + 1), -(kx**2) * (h - 1.5)
        along = -2 * u * (h_xx / h - (h_x / h) ** 2)
        across = -(ky**2) * (q(y) - 1.5) / h
        friction = G * slope + u**2 * h_x / h + nu * (along + across)
        return np.asarray(np.sqrt(friction * h ** (4 / 3) / G) / u)

    errors, settled = [], []
    for cells in 10, 20, 40:
        s, t = np.meshgrid(
            np.linspace(0, 1, 2 * cells + 1), np.linspace(0, 1, cells + 1)
        )
        x = length * (s + 0.04 * np.sin(2 * np.pi * s) * np.cos(3 * t))
        y = width * (t + 0.08 * np.sin(np.pi * t) * np.sin(5 * s + 1))
        mesh = Mesh(x, y, slope * (length - x) - depth(x))
        with Model(
            mesh,
            surface=0,
            friction=Manning(roughness),
            turbulence=ConstantViscosity(nu),
            water_viscosity=0,
            boundaries=[UnitDischarge("west", q(y[:, 0])), Stage("east", 0)],
        ) as model:
            settled.append(settle(model, 1e-9))
            miss = model.get_field("u") - q(y) / depth(x) + 1j * model.get_field("v")
            level = model.get_field("surface", "cells") - slope * (length - mesh.cell_x)
        errors.append((np.abs(miss).mean(), np.abs(level).mean()))

    checks = [
        max(settled, key=lambda check: check.value),
        order([error[0] for error in errors], 1.8, "order of velocity"),
        order([error[1] for error in errors], 1.8, "order of surface"),
    ]
    return Result(checks, ("x (m)", "Velocity error (m/s)"), map=(x, y, np.abs(miss)))
