"""Levels between surveyed points, whether those are scattered or stand in rows."""

from __future__ import annotations

import functools
from typing import Callable

import numpy as np

from .._support.arguments import Array
from .._support.extras import require
from ..errors import InputError, warn
from .lattices import Lattice


# Fewer points are triangulated in a moment, even if they stand in rows and columns.
_SMALLEST_LATTICE = 10_000


def between_points(
    x: Array, y: Array, z: Array, outside: str
) -> Callable[[Array, Array], Array]:
    if outside not in ("missing", "nearest"):
        raise InputError(f'outside must be "missing" or "nearest", not {outside!r}.')
    if not (z.shape == x.shape and z.size >= 3 and np.isfinite(x + y + z).all()):
        raise InputError("x, y and z must be finite, of one shape, and at least 3.")
    points = x.ravel(), y.ravel(), z.ravel()
    lattice = Lattice.of(*points) if z.size >= _SMALLEST_LATTICE else None
    if lattice is None:
        return Triangulation(*points, outside)
    return Gridded(lattice, points, outside)


class Gridded:
    """Only the rim is triangulated, and only once a point in a gap asks for it."""

    def __init__(
        self, lattice: Lattice, points: tuple[Array, ...], outside: str
    ) -> None:
        self._lattice, self._outside = lattice, outside
        self._rim = [axis[lattice.rim] for axis in points]

    def __call__(self, x: Array, y: Array) -> Array:
        values = self._lattice(x.ravel(), y.ravel()).reshape(x.shape)
        lacking = np.isnan(values)
        if self._outside == "missing":
            # Rounding may put a point of the edge just outside.
            for given, rim in zip((x, y), self._rim):
                lacking &= (given >= rim.min() - 1e-6) & (given <= rim.max() + 1e-6)
        if lacking.any():
            values[lacking] = self._beyond(x[lacking], y[lacking])
        return values

    @functools.cached_property
    def _beyond(self) -> Triangulation:
        x, y, z = self._rim
        return Triangulation(x, y, z, self._outside)


class Triangulation:
    def __init__(self, x: Array, y: Array, z: Array, outside: str) -> None:
        interpolate = require("scipy.interpolate", "A terrain from points")
        # Qhull loses digits at map coordinates.
        self._origin = np.array([x.mean(), y.mean()])
        points = np.column_stack([x.ravel(), y.ravel()]) - self._origin
        points, group = np.unique(points, axis=0, return_inverse=True)
        group = group.ravel()
        levels = np.bincount(group, z.ravel()) / np.bincount(group)
        if not np.allclose(levels[group], z.ravel(), rtol=0, atol=1e-9):
            warn("Some terrain points repeat with other levels; each gets the mean.")
        try:
            self._linear = interpolate.LinearNDInterpolator(points, levels)
        except (RuntimeError, ValueError):
            raise InputError("The terrain's points lie on one line.") from None
        self._nearest = None
        if outside == "nearest":
            self._nearest = interpolate.NearestNDInterpolator(points, levels)

    def __call__(self, x: Array, y: Array) -> Array:
        points = np.column_stack([x.ravel(), y.ravel()]) - self._origin
        values: Array = self._linear(points)
        beyond = np.isnan(values) & np.isfinite(points).all(axis=1)
        if self._nearest and beyond.any():
            values[beyond] = self._nearest(points[beyond])
        return values.reshape(x.shape)
