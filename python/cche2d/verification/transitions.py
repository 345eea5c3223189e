"""Steady, frictionless flow over a bump, past a wedge and through a contraction."""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array
from ..boundaries import Discharge, Stage
from ..mesh import Mesh
from ..model import Model
from . import exact
from .results import Check, Curve, G, Result, crossing, settle, worst_percent


def _bump_bed(x: Array) -> Array:
    return np.maximum(0, 0.2 - 0.05 * (x - 10) ** 2)


def _bump_depth(x: Array, q: float, stage: float) -> tuple[Array, float | None]:
    """The exact depth, and the place of the jump if there is one."""
    outlet_head = stage + q**2 / (2 * G * stage**2)
    crest_head = 0.2 + 1.5 * (q**2 / G) ** (1 / 3)

    def depth(head: float, at: Array | float, supercritical: bool) -> Array:
        energy = head - _bump_bed(np.asarray(at))
        return exact.depth_for_energy(energy, q, supercritical)

    def imbalance(at: float) -> float:
        fast = float(depth(crest_head, at, True))
        sequent = fast * exact.sequent_ratio(q / np.sqrt(G * fast**3))
        return float(sequent - depth(outlet_head, at, False))

    if outlet_head >= crest_head:
        return depth(outlet_head, x, False), None
    free = np.where(x < 10, depth(crest_head, x, False), depth(crest_head, x, True))
    if imbalance(12) > 0:
        return free, None
    jump = exact.root(imbalance, 11.3, 12)
    return np.where(x < jump, free, depth(outlet_head, x, False)), jump


def bump(q: float, stage: float, cells: int) -> Result:
    """A unit discharge over a bump 0.2 m high, from rest at the outlet's level."""
    mesh = Mesh.rectangle(25, 1, (cells, 2), lambda x, y: _bump_bed(x))
    with Model(
        mesh,
        surface=stage,
        friction=None,
        turbulence=None,
        boundaries=[Discharge("west", q), Stage("east", stage)],
    ) as model:
        checks = [settle(model)]
        x, depth = mesh.cell_x[0], model.get_field("depth", "cells")[0]
        flows = np.array([model.discharge([(at, 0), (at, 1)]) for at in mesh.x[0]])

    expected, jump = _bump_depth(x, q, stage)
    away = np.abs(x - (jump or np.inf)) > 0.5
    checks.append(
        Check("depth error, %", worst_percent(depth[away], expected[away]), 0.5)
    )
    checks.append(Check("discharge error, %", worst_percent(flows, q), 0.1))
    if jump:
        half_way = (expected[x < jump][-1] + expected[x > jump][0]) / 2
        place = crossing(x, depth, half_way)
        checks.append(Check("jump offset, cells", abs(place - jump) * cells / 25, 2))
    bed = _bump_bed(x)
    curves = Curve("Exact", x, bed + expected, True), Curve("", x, bed + depth)
    return Result(checks, ("x (m)", "Surface (m)"), curves)


def oblique_jump() -> Result:
    """Flow at a Froude number of 2.74 meets a wall that turns in by 8.95°."""
    speed, wedge = 8.57, np.radians(8.95)
    froude = speed / np.sqrt(G)

    def deflection(angle: float) -> float:
        ratio = exact.sequent_ratio(froude * np.sin(angle))
        return float(angle - np.arctan(np.tan(angle) / ratio) - wedge)

    angle = exact.root(deflection, np.arcsin(1 / froude), np.pi / 4)
    behind = exact.sequent_ratio(froude * np.sin(angle))

    x, across = np.meshgrid(np.linspace(0, 40, 81), np.linspace(0, 1, 61))
    wall = np.maximum(x - 10, 0) * np.tan(wedge)
    mesh = Mesh(x, wall + across * (30 - wall), 0)
    with Model(
        mesh,
        depth=1,
        velocity=(speed, 0),
        friction=None,
        turbulence=None,
        boundaries=[Discharge("west", 30 * speed, depth=1), Stage("east", 0)],
    ) as model:
        model.run(30)
        depth = model.get_field("depth")
        along = np.linspace(25, 39, 15)
        between = model.sample(
            "depth", along, (along - 10) * np.tan((angle + wedge) / 2)
        )

    columns = range(36, 78)
    front = [crossing(mesh.y[:, n], depth[:, n], (1 + behind) / 2) for n in columns]
    seen = np.arctan(np.polyfit(x[0, columns], front, 1)[0])
    checks = [
        Check("angle error, degrees", abs(np.degrees(seen - angle)), 1),
        Check("depth error, %", worst_percent(between, behind), 2),
    ]
    return Result(checks, ("x (m)", "Depth (m)"), map=(mesh.x, mesh.y, depth))


def contraction() -> Result:
    """The head lost in a channel that narrows by half must not depend on the step."""
    x, across = np.meshgrid(np.linspace(0, 120, 61), np.linspace(-0.5, 0.5, 11))
    mesh = Mesh(x, across * np.interp(x, [40, 56], [20, 10]), 0)
    losses, curves = [], []
    for dt in 10, 1, 0.1:
        boundaries = [Discharge("west", 20), Stage("east", 2)]
        with Model(mesh, surface=2, boundaries=boundaries, dt=dt) as model:
            model.run(1500)
            head = model.get_field("surface") + model.get_field("speed") ** 2 / (2 * G)
        losses.append(head[:, 5].mean() - head[:, -5].mean())
        curves.append(Curve(f"Δt = {dt} s", x[0], head.mean(axis=0)))
    spread = Check("spread of head loss, %", 100 * np.ptp(losses) / min(losses), 1)
    return Result([spread], ("x (m)", "Head (m)"), curves)
