"""Uniform flow through stems."""

from __future__ import annotations

from ..boundaries import Discharge, NormalDepth
from ..mesh import Mesh
from ..model import Model
from ..options import Manning, Vegetation
from . import exact
from .results import Check, Curve, G, Result, settle, worst_percent


def stems(height: float) -> Result:
    """g h S = (g n²/h^⅓ + ½ C_d m D min(height, h)) U², with m stems of diameter D."""
    q, n, slope, density, diameter, drag = 0.4, 0.025, 1e-3, 10, 0.01, 1.2

    def surplus(depth: float) -> float:
        resistance = G * n**2 / depth ** (1 / 3)
        resistance += 0.5 * drag * density * diameter * min(height, depth)
        return float(G * depth * slope - resistance * (q / depth) ** 2)

    expected = exact.root(surplus, 0.1, 10)
    with Model(
        Mesh.rectangle(1000, 10, (50, 2), lambda x, y: slope * (1000 - x)),
        depth=0.5,
        friction=Manning(n),
        vegetation=Vegetation(density, diameter, height, drag),
        boundaries=[Discharge("west", 10 * q), NormalDepth("east", slope)],
    ) as model:
        steady = settle(model)
        x, depth = model.mesh.x[1], model.get_field("depth")[1]
    checks = [Check("depth error, %", worst_percent(depth, expected), 1), steady]
    curves = Curve("Exact", x, expected + 0 * x, True), Curve("", x, depth)
    return Result(checks, ("x (m)", "Depth (m)"), curves)
