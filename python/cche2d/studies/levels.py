"""Computed water levels, as a survey would find them."""

from __future__ import annotations

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.arguments import Array, as_points
from ..errors import InputError, warn
from ..model import Model

# The default reach, in diagonals of the cells at a point.
_DIAGONALS = 3


def water_level(
    model: Model, x: ArrayLike, y: ArrayLike, reach: float | None = None
) -> Array:
    """The surface at points, or by the water's edge that of the nearest wet node.

    Levels are often measured at the edge, where Model.sample would blend in dry land.
    With no water within reach (m; by default three diagonals of a cell), the level is
    NaN, and a warning says so.
    """
    xs, ys = as_points(x, y)
    if reach is not None and not (isinstance(reach, Real) and reach >= 0):
        raise InputError(f"reach must be a distance in metres, not {reach!r}.")
    mesh, wet = model.mesh, model.get_field("depth") > 0
    if not wet.any():
        raise InputError("The model is dry, so it has no water level.")
    levels = np.array(model.sample("surface", xs, ys))
    is_dry = np.array(model.sample("depth", xs, ys)) == 0
    surface, nodes = model.get_field("surface"), mesh.x + 1j * mesh.y
    stranded = []
    for index in np.ndindex(xs.shape):
        distance = np.abs(nodes - complex(xs[index], ys[index]))
        row, column = divmod(int(np.nanargmin(distance)), mesh.shape[1])
        around = np.s_[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2]
        if wet[around].all():
            continue
        gap = distance[wet].min()
        limit = _default_reach(nodes[around], nodes[row, column])
        if is_dry[index] and gap > (limit if reach is None else reach):
            levels[index] = np.nan
            stranded.append((xs[index], ys[index], gap))
        else:
            levels[index] = surface[wet][distance[wet].argmin()]
    if stranded:
        _warn_of(stranded, xs.size)
    return levels[()]


def _default_reach(neighbours: NDArray[np.complex128], node: complex) -> float:
    return _DIAGONALS * float(np.nanmax(np.abs(neighbours - node)))


def _warn_of(stranded: list[tuple[float, float, float]], points: int) -> None:
    x, y, gap = stranded[0]
    warn(
        f"No water is near {len(stranded)} of {points} points, so they have no level. "
        f"The first, at x = {x:.10g}, y = {y:.10g}, is {gap:.4g} m from the water. "
        "A larger reach takes the level from further away."
    )
