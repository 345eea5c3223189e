"""A raster's values on a mesh, as the library's Layer gives those of an ASCII grid."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from .._support.arguments import Array

Sample = Callable[[Array, Array], Array]

# Pixels are averaged where more than so many span a cell.
_FINE_PIXELS = 1.5
_SAMPLE_BUDGET, _SAMPLES_AT_ONCE = 2e7, 1_000_000


class _Means:
    """Of the values that are numbers, added one by one, for the library's bits."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._sums, self._counts = np.zeros((2, *shape))

    def add(self, rows: Any, columns: Any, values: Array) -> None:
        index = rows * self._sums.shape[1] + columns
        index, values = np.broadcast_arrays(index, values)
        known = ~np.isnan(values)
        np.add.at(self._sums.ravel(), index[known], values[known])
        np.add.at(self._counts.ravel(), index[known], 1.0)

    @property
    def values(self) -> Array:
        means = self._sums / np.maximum(self._counts, 1)
        return np.where(self._counts > 0, means, np.nan)


def on_mesh(
    mesh: Any, pixel: Sample, between: Sample, spacing: float, by_cell: bool
) -> Array:
    """pixel gives the value of the pixel that holds a point, between a smooth one."""
    active, used = mesh.active, mesh.used
    pixels = np.sqrt(mesh.cell_area[active].max()) / spacing
    if pixels > _FINE_PIXELS:
        cells, nodes = _means(mesh, pixel, pixels)
    else:
        cells, nodes = np.full(active.shape, np.nan), np.full(used.shape, np.nan)
        cells[active] = between(mesh.cell_x[active], mesh.cell_y[active])
        if not by_cell:
            nodes[used] = between(mesh.x[used], mesh.y[used])

    # A raster that was clipped to the study area ends up to a pixel short of the cells.
    i, j = np.argwhere(active & np.isnan(cells)).T[:, :, None]
    dy, dx = spacing * (np.indices((3, 3)).reshape(2, 9) - 1)
    near = _Means(active.shape)
    near.add(i, j, pixel(mesh.cell_x[i, j] + dx, mesh.cell_y[i, j] + dy))
    cells = np.where(np.isnan(cells), near.values, cells)
    if by_cell:
        return cells
    i, j = np.argwhere(active).T[:, :, None]
    around = _Means(used.shape)
    around.add(i + [0, 0, 1, 1], j + [0, 1, 0, 1], cells[i, j])
    return np.where(np.isnan(nodes), around.values, nodes)


def _means(mesh: Any, pixel: Sample, pixels: float) -> tuple[Array, Array]:
    """Over each active cell, and over the quarters of those that touch each node."""
    places = np.argwhere(mesh.active)
    affordable = np.sqrt(_SAMPLE_BUDGET / len(places)) / 2
    half = int(np.clip(min(np.ceil(pixels - 1e-6), affordable), 2, 125))
    row, column = np.indices((2 * half, 2 * half)).reshape(2, -1)
    s, t = (column + 0.5) / (2 * half), (row + 0.5) / (2 * half)

    def spread(nodes: Array, i: Any, j: Any) -> Array:
        origin = nodes[i, j]
        along, across = nodes[i, j + 1] - origin, nodes[i + 1, j] - origin
        twist = nodes[i + 1, j + 1] - origin - along - across
        return np.asarray(origin + s * along + t * across + s * t * twist)

    cells, nodes = _Means(mesh.cell_shape), _Means(mesh.shape)
    batch = max(_SAMPLES_AT_ONCE // s.size, 1)
    for first in range(0, len(places), batch):
        i, j = places[first : first + batch].T[:, :, None]
        values = pixel(spread(mesh.x, i, j), spread(mesh.y, i, j))
        cells.add(i, j, values)
        nodes.add(i + row // half, j + column // half, values)
    return cells.values, nodes.values
