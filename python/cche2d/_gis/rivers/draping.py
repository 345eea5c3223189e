"""Gives the nodes of a curvilinear mesh their bed."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from ..._support.arguments import Array, used_nodes
from ..gaps import check_gaps
from ..squares import fill_from_cells
from .curves import Points, library, pairs
from .ground import Mask

# The terrain is sampled at so many points each way in a cell.
_SAMPLES = 4


def drape(
    terrain: Callable[[Array, Array], Array], nodes: Points
) -> tuple[Array, Array, Array, Mask]:
    """x, y and bed by node, and the active cells.

    A cell is active if its centre has data, and other such cells join it to the river.
    """
    middles = _within(nodes, 1)
    centres = terrain(middles.real, middles.imag)
    if bounds := getattr(terrain, "bounds", None):
        places = pairs(middles)
        is_within = ((bounds[:2] <= places) & (places <= bounds[2:])).all(axis=-1)
        centres = np.where(is_within, centres, np.nan)
    inside = np.ones(centres.shape, bool)
    check_gaps(
        terrain, centres, inside, lambda at: (middles[at].real, middles[at].imag)
    )
    parts, _ = library("scipy.ndimage").label(np.isfinite(centres))
    active = parts == np.bincount(parts.ravel())[1:].argmax() + 1
    rows = np.flatnonzero(active.any(axis=1))
    nodes, kept = nodes[rows[0] : rows[-1] + 2], slice(rows[0], rows[-1] + 1)
    bed = np.array(terrain(nodes.real, nodes.imag), float)
    fill_from_cells(bed, used_nodes(active[kept]), centres[kept])

    # A row that cuts the corner at a bank's toe does so all along the river. So each
    # node takes up the mean of what the cells miss around it, to keep the flow's area.
    points = _within(nodes, _SAMPLES)
    missed = terrain(points.real, points.imag) - _within(bed, _SAMPLES)
    around = np.pad(missed, _SAMPLES // 2, constant_values=np.nan)
    around = around.reshape(len(nodes), _SAMPLES, -1, _SAMPLES)
    counts = np.isfinite(around).sum(axis=(1, 3))
    bed += np.nansum(around, axis=(1, 3)) / np.maximum(counts, 1)
    return nodes.real, nodes.imag, bed, active[kept]


def _within(values: Any, count: int) -> Any:
    """Bilinear between the nodes, at count × count points in each cell."""
    shares = (np.arange(count)[:, None] + 0.5) / count
    for _ in range(2):
        between = values[:-1, None] + shares * np.diff(values, axis=0)[:, None]
        values = between.reshape(-1, values.shape[1]).T
    return values
