"""The levels of a GIS layer of surveyed points, break lines or contours."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from .._support.arguments import Array
from ..errors import InputError
from .shape import Shape
from .units import is_unit, system

# An attribute such as ELEV, Z_m or contour_ft, with its unit.
_LEVEL = re.compile(
    r"(?:z|elev|elevation|level|height|alt|altitude|contour|contourele\w*|hoehe|höhe"
    r"|cote|cota|hoogte|quota)(?:[_ ](m|ft|feet|cm))?",
    re.I,
)
# Lines get so many points in their mean distance from each other, up to so many in all.
_POINTS_PER_GAP, _MOST_POINTS = 10, 200_000


def points_of(
    shapes: list[Shape], column: str | None
) -> tuple[Array, Array, Array, str]:
    """x, y and z, and the unit that the column's name gives.

    Lines gain points, so that no triangle crosses them.
    """
    rings = [(s, ring) for s in shapes for part in s.parts for ring in part]
    if column is None and not any(ring[:, 2:3].any() for _, ring in rings):
        column = _find_column(shapes)
    if column is not None and column not in _columns(shapes):
        raise InputError(f"it has no column {column!r}. It has {_listed(shapes)}.")
    points: list[Array] = []
    lines: list[Array] = []
    marks = system()["no_data_marks"]
    for shape, ring in rings:
        if column is not None:
            ring = np.column_stack(
                [ring[:, :2], np.full(len(ring), _level(shape, column))]
            )
        if ring.shape[1] < 3:
            raise InputError("only some of its shapes have levels. Give column=.")
        (points if shape.kind.endswith("Point") else lines).append(ring[:, :3])
    x, y, z = np.concatenate([*points, *lines, _along(lines, marks)]).T
    known = (np.abs(z) < 1e20) & ~np.isin(z, marks)
    named = _LEVEL.fullmatch(column or "")
    unit = named[1] if named and is_unit(named[1]) else ""
    return x[known], y[known], z[known], unit


def _along(lines: list[Array], marks: Array) -> Array:
    """Points between the vertices."""
    if not lines:
        return np.empty((0, 3))
    starts = np.concatenate([line[:-1] for line in lines])
    ends = np.concatenate([line[1:] for line in lines])
    lengths = np.hypot(*(ends - starts)[:, :2].T)
    if not lengths.sum() > 0:
        return np.empty((0, 3))
    gap = np.ptp(np.concatenate(lines)[:, :2], axis=0).prod() / lengths.sum()
    step = max(gap / _POINTS_PER_GAP, lengths.sum() / _MOST_POINTS)
    is_void = np.isin(starts[:, 2], marks) | np.isin(ends[:, 2], marks)
    counts = np.where(is_void, 0, lengths // step).astype(int)
    owner = np.repeat(np.arange(counts.size), counts)
    rank = np.arange(owner.size) - (counts.cumsum() - counts)[owner]
    shares = (rank + 1) / (counts[owner] + 1)
    return np.asarray(starts[owner] + shares[:, None] * (ends - starts)[owner])


def _find_column(shapes: list[Shape]) -> str:
    names = list(filter(_LEVEL.fullmatch, _columns(shapes)))
    if len(names) != 1:
        raise InputError(
            "its shapes have no third coordinate. Give column= the attribute that "
            f"holds their levels. It has {_listed(shapes)}."
        )
    return names[0]


def _level(shape: Shape, column: str) -> float:
    entry: Any = shape.attributes.get(column)
    try:
        return np.nan if entry in (None, "") else float(entry)
    except (TypeError, ValueError):
        raise InputError(
            f"its column {column!r} holds {entry!r}, not a level."
        ) from None


def _columns(shapes: list[Shape]) -> list[str]:
    return list(dict.fromkeys(name for shape in shapes for name in shape.attributes))


def _listed(shapes: list[Shape]) -> str:
    return ", ".join(map(repr, _columns(shapes))) or "none"
