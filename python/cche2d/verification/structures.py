"""Weirs, crests and culverts, where the flow has an exact answer."""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array
from ..boundaries import Stage
from ..mesh import Mesh
from ..model import Model
from ..structures import Culvert, Structure, Weir
from .results import Check, Curve, G, Result, worst_percent

# Of each of two basins (m²).
AREA = 1e4


def oblique_weir() -> Result:
    """q = 1.705 H^1.5 along the line's true length, however it lies on the mesh."""
    bend = np.linspace(0, 5 / 3, 30)
    centreline = 150 * np.column_stack([np.sin(bend), 1 - np.cos(bend)])
    straight = Mesh.rectangle(250, 60, (50, 12), -3)
    curved = Mesh.channel(centreline, 60, (50, 12), bed=-3)
    angles = np.array([0.0, 15, 30, 45, 60])

    def ratio(mesh: Mesh, line: Array) -> float:
        ends = [Stage("west", 0.3), Stage("east", -1)]
        with Model(
            mesh, surface=-1, structures=[Weir(line, 0)], boundaries=ends
        ) as model:
            model.run_to_steady()
            length = np.hypot(*(line[1] - line[0]))
            return float(model.discharge("west") / (1.705 * 0.3**1.5 * length))

    runs = 60 * np.tan(np.radians(angles))
    ratios = np.array(
        [ratio(straight, np.array([(71, 0), (71 + run, 60)])) for run in runs]
    )
    aslant = np.array([(curved.x[end], curved.y[end]) for end in ((0, 22), (-1, 28))])
    checks = [
        Check("discharge error, %", worst_percent(ratios, 1), 1),
        Check(
            "the same on a curved mesh, %", worst_percent(ratio(curved, aslant), 1), 1
        ),
    ]
    curves = Curve("Exact", angles, np.ones(5), True), Curve("", angles, ratios)
    return Result(checks, ("Angle (degrees)", "Discharge over the law's"), curves)


def crest_in_the_bed() -> Result:
    """The flow over a levee with sides of 1:2, four cells wide, is critical."""
    mesh = Mesh.rectangle(
        100, 4, (50, 2), lambda x, y: np.maximum(2 - abs(x - 50) / 2, 0)
    )
    heads = np.array([0.1, 0.3, 0.6, 1])
    flows = np.empty_like(heads)
    for n, head in enumerate(heads):
        with Model(
            mesh, boundaries=[Stage("west", 2 + head), Stage("east", -1)]
        ) as model:
            model.run_to_steady()
            flows[n] = model.discharge("west") / 4
    exact = np.sqrt(8 / 27 * G) * (heads + (flows / (2 + heads)) ** 2 / (2 * G)) ** 1.5
    curves = Curve("Critical", heads, exact, True), Curve("", heads, flows)
    checks = [Check("discharge error, %", worst_percent(flows, exact), 5)]
    return Result(checks, ("Level over the crest (m)", "Discharge (m²/s)"), curves)


def levels(structure: Structure, up: float, down: float, times: Array) -> Array:
    """By time, the mean level of each of two basins, whose beds are at -20 m."""
    with Model(
        Mesh.rectangle(200, 100, (20, 10), -20),
        surface=lambda x, y: np.where(x < 100, up, down),
        dikes=[[(0, 10), (10, 10)]],
        structures=[structure],
    ) as model:
        found = []
        for time in times:
            model.run(time, progress=False)
            cells = model.get_field("surface", "cells")
            found.append((cells[:, :10].mean(), cells[:, 10:].mean()))
    return np.array(found)


def emptying(times: Array, computed: Array, exact: Array) -> Result:
    error = 100 * np.abs(computed - exact).max() / exact[0]
    curves = Curve("Exact", times, exact, True), Curve("", times, computed)
    checks = [Check("largest error, % of the first head", float(error), 1)]
    return Result(checks, ("Time (s)", "Head (m)"), curves)


def weir_emptying() -> Result:
    """A dH/dt = −C L H^1.5, so H^(−½) grows by C L / (2 A) a second."""
    times = np.linspace(0, 6000, 13)
    heads = levels(Weir([(100, 40), (100, 50)], 0), 1, -10, times)[:, 0]
    return emptying(times, heads, (1 + 1.705 * 10 / (2 * AREA) * times) ** -2)


def culvert_levelling() -> Result:
    """Through a drowned pipe Q = K √fall, so √fall sinks by K / A a second, to 0."""
    diameter, length = 1.5, 10
    losses = 1.5 + 2 * G * 0.013**2 * length / (diameter / 4) ** (4 / 3)
    conveyance = np.pi / 4 * diameter**2 * np.sqrt(2 * G / losses)
    times = np.linspace(0, 3600, 13)
    up, down = levels(Culvert((95, 50), (105, 50), diameter), 2, 0, times).T
    return emptying(
        times, up - down, np.maximum(np.sqrt(2) - conveyance / AREA * times, 0) ** 2
    )
