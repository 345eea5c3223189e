"""Samples sub-grid terrain for the library."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._gis.overlay import values_at
from .._support.arguments import Array, as_count, evaluate
from .._support.progress import progress_bar
from ..errors import InputError
from ..subgrid import Subgrid
from .geometry import MeshGeometry

_USUAL_SAMPLES, _LEAST_SAMPLES, _MOST_SAMPLES = 10, 4, 250
_SAMPLES_AT_ONCE = 2_000_000
# The library holds heights in so many steps of a cell's relief.
_STEPS = 65534


def sample_subgrid(mesh: MeshGeometry, given: Any) -> Array:
    """The bed by sample, in the rows and columns of the mesh; NaN in masked cells."""
    subgrid = given if isinstance(given, Subgrid) else Subgrid(given)
    if not callable(subgrid.bed):
        raise InputError(
            "subgrid must be a Terrain or Subgrid(bed, samples) with a function "
            f"f(x, y), not {type(subgrid.bed).__name__}."
        )
    if hasattr(subgrid.bed, "bounds"):
        # A terrain that is off the mesh, or in another system, is an error.
        centres = mesh.cell_x[mesh.active], mesh.cell_y[mesh.active]
        values_at("subgrid", subgrid.bed, *centres, mesh.crs)
    samples, bed = _plan(mesh, subgrid)
    rows, columns = np.nonzero(mesh.active)
    levels = np.full((mesh.cell_shape[0], samples, mesh.cell_shape[1], samples), np.nan)
    batch = max(_SAMPLES_AT_ONCE // samples**2, 1)
    with progress_bar(subgrid.progress, "cells sampled", rows.size) as show:
        for first in range(0, rows.size, batch):
            cells = rows[first : first + batch], columns[first : first + batch]
            x, y = (_spread(nodes, *cells, samples) for nodes in (mesh.x, mesh.y))
            values = evaluate("subgrid", bed, x, y)
            if values.shape not in ((), x.shape):
                raise InputError(
                    f"subgrid gave shape {values.shape} for points of shape {x.shape}."
                )
            by_cell = np.broadcast_to(values, x.shape).reshape(-1, samples, samples)
            levels[cells[0], :, cells[1], :] = by_cell
            show(first + cells[0].size)
    return levels.reshape(mesh.cell_shape[0] * samples, -1)


def low_points(mesh: MeshGeometry, levels: Array) -> tuple[Array, Array]:
    """The x and y of each cell's lowest sample, as the library picks it."""
    rows, columns = mesh.cell_shape
    samples = levels.shape[0] // rows
    x, y = mesh.cell_x.copy(), mesh.cell_y.copy()
    for row, strip in enumerate(levels.reshape(rows, samples, columns, samples)):
        (active,) = np.nonzero(mesh.active[row])
        cells = strip[:, active].swapaxes(0, 1).reshape(active.size, samples**2)
        heights = cells - np.fmin.reduce(cells, axis=1, keepdims=True)
        step = np.fmax.reduce(heights, axis=1, keepdims=True) / _STEPS
        first = (heights <= 0.5 * step).argmax(axis=1)
        for places, nodes in (x, mesh.x), (y, mesh.y):
            spread = _spread(nodes, np.full_like(active, row), active, samples)
            places[row, active] = spread[np.arange(active.size), first]
    return x, y


def _plan(mesh: MeshGeometry, subgrid: Subgrid) -> tuple[int, Any]:
    """The samples along a cell's side, and the function that gives them."""
    bed: Any = subgrid.bed
    pixel = getattr(bed, "spacing", None)
    pixels = _longest_side(mesh) / pixel if pixel else _USUAL_SAMPLES
    if subgrid.samples is None:
        samples = min(max(math.ceil(pixels - 1e-6), _LEAST_SAMPLES), _MOST_SAMPLES)
    else:
        samples = as_count("samples", subgrid.samples)
    if not 2 <= samples <= _MOST_SAMPLES:
        raise InputError(f"samples must be from 2 to {_MOST_SAMPLES}, not {samples}.")

    # Interpolation would lower a narrow crest; but large pixels would make terraces.
    is_fine = pixel and pixels > _LEAST_SAMPLES - 0.5
    return samples, bed.nearest if is_fine else bed


def _longest_side(mesh: MeshGeometry) -> float:
    nodes = mesh.x + 1j * mesh.y
    corner = nodes[:-1, :-1]
    sides = np.fmax(np.abs(nodes[1:, :-1] - corner), np.abs(nodes[:-1, 1:] - corner))
    return float(sides[mesh.active].max())


def _spread(nodes: Array, rows: Any, columns: Any, samples: int) -> Array:
    """One coordinate of the cells' samples, a row for each cell."""
    shares = (np.arange(samples) + 0.5) / samples
    s, t = (share.ravel() for share in np.meshgrid(shares, shares))
    origin = nodes[rows, columns, None]
    along = nodes[rows, columns + 1, None] - origin
    across = nodes[rows + 1, columns, None] - origin
    twist = nodes[rows + 1, columns + 1, None] - origin - along - across
    return np.asarray(origin + s * along + t * across + (s * t) * twist)
