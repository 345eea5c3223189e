"""Unsteady flow with bores and moving shores."""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array
from ..mesh import Mesh
from ..model import Model
from . import exact
from .results import Check, Curve, G, Result, crossing, l1_percent


def dam_break(downstream: float, turn: float = 0) -> Result:
    """1 m of water let go on 400 cells, in a flume turned by some degrees."""
    flume = Mesh.rectangle(100, 1, (400, 4))
    nodes = (flume.x + 1j * flume.y) * np.exp(1j * np.radians(turn))
    along, end = flume.cell_x - 50, 6
    with Model(
        Mesh(nodes.real, nodes.imag, 0),
        depth=np.where(along < 0, 1, downstream),
        friction=None,
        turbulence=None,
    ) as model:
        model.run(end)
        depth = model.get_field("depth", "cells")

    expected = exact.dam_break(along / end, 1, downstream)
    checks = [Check("L1 depth error, %", l1_percent(depth, expected), 0.6)]
    if downstream > 0:
        behind, _, speed = exact.bore(1, downstream)
        place = crossing(along[1], depth[1], (behind + downstream) / 2)
        checks.append(Check("bore offset, cells", abs(place - speed * end) / 0.25, 2))
    curves = Curve("Exact", along[1], expected[1], True), Curve("", along[1], depth[1])
    return Result(checks, ("Distance from the dam (m)", "Depth (m)"), curves)


def weak_bore(downstream: float, current: float = 0) -> Result:
    """A gate opens between 1 m of water and a little less, perhaps on a current."""
    mesh = Mesh.rectangle(800, 2, (800, 2))
    along, end = mesh.cell_x - 400, 40
    with Model(
        mesh,
        depth=np.where(along < 0, 1, downstream),
        velocity=(current, 0),
        friction=None,
        turbulence=None,
    ) as model:
        model.run(end)
        depth = model.get_field("depth", "cells")[0]

    # Distances move with the current, and stop short of the waves from the walls.
    inside = np.abs(along[0]) < 200
    x, depth = along[0, inside] - current * end, depth[inside]
    behind, _, speed = exact.bore(1, downstream)
    overshoot = (depth[x > 0].max() - behind) / (behind - downstream)
    place = crossing(x, depth, (behind + downstream) / 2)
    checks = [
        Check("overshoot, % of the bore", 100 * overshoot, 4),
        Check("bore offset, cells", abs(place - speed * end), 2),
    ]
    expected = exact.dam_break(x / end, 1, downstream)
    curves = Curve("Exact", x, expected, True), Curve("", x, depth)
    return Result(checks, ("Distance from the gate (m)", "Depth (m)"), curves)


def thacker(planar: bool) -> Result:
    """One period of Thacker's oscillation in a bowl 0.1 m deep and 1 m in radius."""

    def bed(x: Array, y: Array) -> Array:
        return 0.1 * ((x - 2) ** 2 + (y - 2) ** 2 - 1)

    def surface(x: Array, y: Array) -> Array:
        if planar:
            return 0.1 * (x - 2 - 0.25)
        # The shore starts at a radius of about 0.9 m; ratio is 1 / 0.8.
        ratio = 1.25
        return 0.1 * (ratio - 1 - ((x - 2) ** 2 + (y - 2) ** 2) * (ratio**2 - 1))

    frequency = np.sqrt((2 if planar else 8) * G * 0.1)
    mesh = Mesh.rectangle(4, 4, (100, 100), bed)
    with Model(
        mesh,
        surface=surface,
        velocity=(0, 0.5 * frequency if planar else 0),
        friction=None,
        turbulence=None,
    ) as model:
        model.run(2 * np.pi / frequency)
        depth, budget = model.get_field("depth", "cells"), model.budget()

    x, y = mesh.cell_x, mesh.cell_y
    expected = np.maximum(surface(x, y) - bed(x, y), 0)
    checks = [
        Check("L1 depth error, %", l1_percent(depth, expected), 3),
        Check("volume error", abs(budget.stored / budget.initial - 1), 1e-12),
    ]
    curves = Curve("Exact", x[50], expected[50], True), Curve("", x[50], depth[50])
    return Result(checks, ("x (m)", "Depth (m)"), curves)
