"""Computed water levels, as a survey would find them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._support.arguments import Array, as_points
from ..errors import InputError
from ..model import Model


def water_level(model: Model, x: ArrayLike, y: ArrayLike) -> Array:
    """The surface at points, or by the water's edge that of the nearest wet node.

    Levels are often measured at the edge, where Model.sample would blend in dry land.
    """
    xs, ys = as_points(x, y)
    mesh, wet = model.mesh, model.get_field("depth") > 0
    if not wet.any():
        raise InputError("The model is dry, so it has no water level.")
    levels = np.array(model.sample("surface", xs, ys))
    surface, nodes = model.get_field("surface"), mesh.x + 1j * mesh.y
    for index in np.ndindex(xs.shape):
        distance = np.abs(nodes - complex(xs[index], ys[index]))
        row, column = divmod(int(np.nanargmin(distance)), mesh.shape[1])
        if not wet[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2].all():
            levels[index] = surface[wet][distance[wet].argmin()]
    return levels[()]
