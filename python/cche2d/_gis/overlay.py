"""Lays terrains and zones over a mesh, and checks that they belong there."""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array, evaluate
from ..errors import InputError, warn
from .projections import Bounds, bounds_of, extent, overlap, surely_differ
from .zones import Zones

# Shapes that lie further than either of these from a mesh are in another system.
_FAR_SIZES, _FAR = 10, 20_000  # sizes of the mesh, m


def values_at(name: str, values: object, x: Array, y: Array, crs: str) -> Array:
    """As evaluate, at points of a mesh in this coordinate system."""
    if isinstance(values, Zones):
        zones, mesh = values.in_crs(crs), bounds_of(x, y)
        unplaced = zones._bounds_without_crs() if crs else zones.bounds
        if unplaced and mesh and _is_far(unplaced, mesh):
            raise InputError(
                f"{name}: its zones miss the mesh, and cannot be in its coordinate "
                f"system. They span {extent(unplaced)}, and the mesh "
                f"{extent(mesh, crs)}. Give the mesh a crs, and the zones their .prj "
                "file or source_crs=."
            )
        if zones.bounds and mesh and not overlap(zones.bounds, mesh):
            warn(
                f"{name}: its zones miss the mesh. They span {extent(zones.bounds)}, "
                f"and the mesh {extent(mesh, crs)}."
            )
        return zones(x, y)
    if not (callable(values) and hasattr(values, "bounds")):
        return evaluate(name, values, x, y)
    own_crs = str(getattr(values, "crs", ""))
    if surely_differ(own_crs, crs):
        problem = "its coordinate system is not the mesh's"
        advice = "Give read_terrain the mesh's crs"
    else:
        sampled = evaluate(name, values, x, y)
        if np.isfinite(sampled).any():
            return sampled
        problem = "the mesh lies wholly outside its data"
        advice = "Check that both are in one coordinate system"
    raise InputError(
        f"{name}: {problem}. The mesh spans {extent(bounds_of(x, y), crs)}, and the "
        f"terrain {extent(values.bounds, own_crs)}. {advice}."
    )


def _is_far(shapes: Bounds, mesh: Bounds) -> bool:
    west, south, east, north = mesh
    margin = min(_FAR_SIZES * max(east - west, north - south), _FAR)
    return not overlap(
        shapes, (west - margin, south - margin, east + margin, north + margin)
    )
