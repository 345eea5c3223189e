"""A raster's values on a mesh, as the library's Layer gives those of an ASCII grid."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from .._support.arguments import Array

Sample = Callable[[Array, Array], Array]

# Pixels are averaged where more than so many span a cell.
_FINE_PIXELS = 1.5
_SAMPLE_BUDGET, _SAMPLES_AT_ONCE = 2e7, 1_000_000


def on_mesh(
    mesh: Any, pixel: Sample, between: Sample, spacing: float, by_cell: bool
) -> Array:
    """pixel gives the value of the pixel that holds a point, between a smooth one."""
    active, used = mesh.active, mesh.used
    pixels = np.sqrt(mesh.cell_area[active].max()) / spacing
    if pixels > _FINE_PIXELS:
        sums, counts = _by_quarter(mesh, pixel, pixels)
        cells = _ratio(sums.sum(axis=(2, 3)), counts.sum(axis=(2, 3)))
        nodes = _ratio(_to_nodes(sums), _to_nodes(counts))
    else:
        cells, nodes = np.full(active.shape, np.nan), np.full(used.shape, np.nan)
        cells[active] = between(mesh.cell_x[active], mesh.cell_y[active])
        if not by_cell:
            nodes[used] = between(mesh.x[used], mesh.y[used])

    # A raster that was clipped to the study area ends up to a pixel short of the cells.
    lacking = active & np.isnan(cells)
    dx, dy = spacing * (np.indices((3, 3)).reshape(2, 9, 1) - 1)
    near = pixel(mesh.cell_x[lacking] + dx, mesh.cell_y[lacking] + dy)
    cells[lacking] = _ratio(np.nansum(near, axis=0), (~np.isnan(near)).sum(axis=0))
    if by_cell:
        return cells
    corners = np.broadcast_to(cells[..., None, None], (*cells.shape, 2, 2))
    around = _ratio(_to_nodes(np.nan_to_num(corners)), _to_nodes(~np.isnan(corners)))
    return np.where(np.isnan(nodes), around, nodes)


def _by_quarter(mesh: Any, pixel: Sample, pixels: float) -> tuple[Array, Array]:
    """The sum and the count of the samples with data, by cell and by its corner."""
    rows, columns = np.nonzero(mesh.active)
    affordable = np.sqrt(_SAMPLE_BUDGET / rows.size) / 2
    half = int(np.clip(min(np.ceil(pixels - 1e-6), affordable), 2, 125))
    s = (np.arange(2 * half) + 0.5) / (2 * half)
    t = s[:, None]
    sums, counts = np.zeros((2, *mesh.cell_shape, 2, 2))
    batch = max(_SAMPLES_AT_ONCE // s.size**2, 1)

    def spread(nodes: Array, i: Any, j: Any) -> Array:
        i, j = i[:, None, None], j[:, None, None]
        origin = nodes[i, j]
        along, across = nodes[i, j + 1] - origin, nodes[i + 1, j] - origin
        twist = nodes[i + 1, j + 1] - origin - along - across
        return np.asarray(origin + s * along + t * across + s * t * twist)

    for first in range(0, rows.size, batch):
        cells = rows[first : first + batch], columns[first : first + batch]
        values = pixel(spread(mesh.x, *cells), spread(mesh.y, *cells))
        values = values.reshape(-1, 2, half, 2, half)
        sums[cells] = np.nansum(values, axis=(2, 4))
        counts[cells] = (~np.isnan(values)).sum(axis=(2, 4))
    return sums, counts


def _to_nodes(by_corner: Any) -> Array:
    rows, columns = by_corner.shape[:2]
    total = np.zeros((rows + 1, columns + 1))
    for up, right in np.ndindex(2, 2):
        total[up : up + rows, right : right + columns] += by_corner[:, :, up, right]
    return total


def _ratio(sums: Array, counts: Array) -> Array:
    return np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)
