"""Sections and profiles."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._core.state import ModelState
from .._gis.places import as_line, is_shape_or_file
from .._gis.sections import distances
from .._support.arguments import Array, as_count
from .._support.charts import LINE_SIZE, new_axes
from ..errors import InputError
from .style import GROUND, LAND, WATER, clock

_SAMPLES = 400
_NAMES = "bed", "depth", "bed_change"


def section(model: ModelState, where: Any, ax: Any) -> Any:
    mesh = model.mesh
    if not is_shape_or_file(where) and np.ndim(where) == 0:
        nodes = np.s_[:, _index("column", where, mesh.shape[1])]
        distance = distances(mesh.x[nodes] + 1j * mesh.y[nodes])
        return _draw_nodes(model, nodes, distance, "Distance across (m)", ax)
    x, y = as_line("where", where, mesh.crs).T
    corners = distances(x + 1j * y)
    distance = np.linspace(0, corners[-1], _SAMPLES)
    points = np.interp(distance, corners, x), np.interp(distance, corners, y)
    values = np.full((3, _SAMPLES), np.nan)
    for n, point in enumerate(zip(*points)):
        try:
            values[:, n] = [model.sample(name, *point) for name in _NAMES]
        except InputError:
            continue  # The line may reach beyond the mesh.
    if np.isnan(values).all():
        raise InputError("The polyline crosses no active cell of the mesh.")
    return _draw(model, distance, values, "Distance along the line (m)", ax)


def profile(model: ModelState, row: int | None, ax: Any) -> Any:
    mesh = model.mesh
    rows, columns = mesh.shape
    line: Any = rows // 2 if row is None else _index("row", row, rows)
    distance = distances(mesh.x[line] + 1j * mesh.y[line])
    if row is None:
        line = np.where(mesh.used, model.get_field("bed"), np.inf).argmin(axis=0)
    nodes = line, np.arange(columns)
    return _draw_nodes(model, nodes, distance, "Distance downstream (m)", ax)


def _index(name: str, value: object, count: int) -> int:
    index = as_count(name, value)
    if not -count <= index < count:
        raise InputError(f"There is no {name} {index}: the mesh has {count}.")
    return index


def _draw_nodes(
    model: ModelState, nodes: Any, distance: Array, title: str, ax: Any
) -> Any:
    values = np.array([model.get_field(name)[nodes] for name in _NAMES])
    return _draw(
        model, distance, np.where(model.mesh.used[nodes], values, np.nan), title, ax
    )


def _draw(
    model: ModelState, distance: Array, values: Array, title: str, ax: Any
) -> Any:
    ax, (bed, depth, change) = new_axes(ax, LINE_SIZE), values
    surface = np.where(depth > 0, bed + depth, np.nan)
    # A dry neighbour takes the level of the water beside it, to meet it at the shore.
    beside = np.fmax(np.append(surface[1:], np.nan), np.append(np.nan, surface[:-1]))
    level = np.where(depth > 0, surface, np.minimum(beside, bed))
    low, high = np.nanmin(np.fmin(bed, bed - change)), np.nanmax(np.fmax(surface, bed))
    floor = low - 0.1 * ((high - low) or 1)
    ax.fill_between(distance, floor, level, color=WATER, alpha=0.25, linewidth=0)
    ax.plot(distance, level, color=WATER, label="Water surface")
    ax.fill_between(distance, floor, bed, color=LAND, linewidth=0, zorder=2)
    ax.plot(distance, bed, color=GROUND, label="Bed")
    if np.nanmax(np.abs(change)) > 0:
        ax.plot(
            distance,
            bed - change,
            "--",
            color=GROUND,
            linewidth=0.8,
            label="Bed at the start",
        )
    ax.set(xlabel=title, ylabel="Level (m)", xlim=distance[[0, -1]], ylim=(floor, None))
    ax.set_title(clock(model.time), loc="left", fontsize="medium")
    ax.ticklabel_format(useOffset=False)
    ax.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3)
    return ax
