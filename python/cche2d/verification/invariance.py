"""Changes that must not change the answer."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any, Callable

import numpy as np

from .._support.arguments import Array
from ..boundaries import Discharge, GammaHydrograph, NormalDepth
from ..mesh import Mesh
from ..model import Model, load
from ..options import KEpsilon, WallLaw
from .results import Check, Result


def _river(
    arrange: Callable[[Array], Array] = np.asarray,
    sides: tuple[str, str] = ("west", "east"),
    origin: tuple[float, float, float] = (0, 0, 0),
    mirror: int = 1,
    **settings: Any,
) -> Model:
    """A bend with a bar and a dry bank."""
    angle, radius = np.meshgrid(np.linspace(0, 2, 61), np.linspace(120, 180, 17))
    bar = 1.2 * np.exp(-(((angle - 1) / 0.2) ** 2) - ((radius - 135) / 12) ** 2)
    bed = 0.15 * (2 - angle) + 2.5 * ((radius - 155) / 35) ** 2 + bar
    nodes = radius * np.cos(angle), mirror * radius * np.sin(angle), bed
    x, y, z = (arrange(values + offset) for values, offset in zip(nodes, origin))
    inflow = settings.pop("inflow", 40)
    boundaries = [Discharge(sides[0], inflow), NormalDepth(sides[1], 1e-3)]
    surface = origin[2] + 1.2
    return Model(Mesh(x, y, z), surface=surface, boundaries=boundaries, **settings)


def restart() -> Result:
    """100 steps against 50, save, load and 50, with k-ε in a rising flood."""
    flood = GammaHydrograph(20, 120, 0, 900, 3)
    whole, first = (
        _river(inflow=flood, turbulence=KEpsilon(), walls=WallLaw()) for _ in range(2)
    )
    for model, steps in (whole, 100), (first, 50):
        model.run(400)
        model.step(steps)
    with tempfile.TemporaryDirectory() as folder:
        first.save(Path(folder, "half.cche2d"))
        second = load(Path(folder, "half.cche2d"))
    second.step(50)

    differing = int(whole.time != second.time or whole.budget() != second.budget())
    for name in "depth", "u", "v", "k", "epsilon", "max_depth":
        differing += np.count_nonzero(whole.get_field(name) != second.get_field(name))
    picture = second.mesh.x, second.mesh.y, second.get_field("k")
    check = Check("values that differ", differing, 0)
    return Result([check], ("x (m)", "k (m²/s²)"), map=picture)


def symmetry() -> Result:
    """One steady river mirrored, reversed, transposed and moved to map coordinates."""

    def solve(undo: Callable[[Array], Array] = np.asarray, **changes: Any) -> Array:
        with _river(undo, **changes) as model:
            model.run_to_steady(1e-9)
            depth, u, v = (undo(model.get_field(n)) for n in ("depth", "u", "v"))
        return np.array([depth, u, v * changes.get("mirror", 1)])

    plain = solve()
    variants = {
        "mirrored": solve(mirror=-1),
        "reversed": solve(np.fliplr, sides=("east", "west")),
        "transposed": solve(np.transpose, sides=("south", "north")),
        "at UTM coordinates": solve(origin=(5e5, 5.4e6, 3000)),
    }
    checks = [
        Check(f"{name}, m and m/s", np.abs(fields - plain).max(), 1e-6)
        for name, fields in variants.items()
    ]
    mesh = _river().mesh
    speed = np.hypot(plain[1], plain[2])
    return Result(checks, ("x (m)", "Speed (m/s)"), map=(mesh.x, mesh.y, speed))
