"""Values by polygon, such as roughness by land use."""

from __future__ import annotations

from typing import Any, Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._support.arguments import Array, Path, as_number, as_points
from ..errors import InputError
from .places import Place, as_polygons, as_shapes, members
from .projections import Bounds, bounds_of
from .shape_files import read_shapes


class Zones:
    """A function f(x, y) from pairs (polygon, value). Later polygons win.

    default holds outside all of them. On a mesh, the polygons are reprojected to it.
    """

    def __init__(
        self, zones: Iterable[tuple[Place, float]], default: float = np.nan
    ) -> None:
        self.default = as_number("default", default)
        self._zones = []
        for n, zone in enumerate(zones):
            if not isinstance(zone, (tuple, list)) or len(zone) != 2:
                raise InputError(f"zones[{n}] must be a pair (polygon, value).")
            value = as_number(f"The value of zones[{n}]", zone[1])
            self._zones += [(s, value) for s in as_shapes(f"zones[{n}]", zone[0])]

    @property
    def bounds(self) -> Bounds | None:
        """(xmin, ymin, xmax, ymax) of its polygons."""
        points = [shape.points for shape, _ in self._zones]
        return bounds_of(*np.concatenate(points).T) if points else None

    def in_crs(self, crs: str) -> Zones:
        """With its polygons reprojected, where their system is known."""
        return Zones([(s.in_crs(crs), value) for s, value in self._zones], self.default)

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        xs, ys = as_points(x, y)
        crs = next((shape.crs for shape, _ in self._zones if shape.crs), "")
        pieces = [
            (polygon, value)
            for shape, value in self._zones
            for polygon in as_polygons("A zone", shape, crs)
        ]
        values = np.full(xs.size, self.default)
        found = members([polygon for polygon, _ in pieces], xs, ys)
        for indices, (_, value) in zip(found, pieces):
            values[indices] = value
        return values.reshape(xs.shape)[()]

    def __repr__(self) -> str:
        return f"<Zones of {len(self._zones)} polygons, elsewhere {self.default:g}>"


def read_zones(
    path: Path,
    column: str,
    default: float = np.nan,
    *,
    values: Mapping[Any, float] | None = None,
    **options: Any,
) -> Zones:
    """From the polygons of a file, and one of their attributes.

    values gives a number for each class that the column holds, as {"wood": 0.1}.
    Polygons whose attribute is empty are left out. options are those of read_shapes.
    """
    shapes = read_shapes(path, **options)
    known = dict.fromkeys(name for shape in shapes for name in shape.attributes)
    if column not in known:
        names = ", ".join(map(repr, known)) or "none"
        raise InputError(f"{path}: it has no column {column!r}. It has {names}.")
    zones = []
    for shape in shapes:
        entry = shape.attributes.get(column)
        if entry is None:
            continue
        # The keys of a TOML table are text, even for classes that are numbers.
        value = entry if values is None else values.get(entry, values.get(str(entry)))
        try:
            zones.append((shape, float(value)))
        except (TypeError, ValueError):
            raise InputError(
                f"{path}: its column {column!r} holds {entry!r}. "
                f"Give that a number, as with values={{{entry!r}: 0.05}}."
            ) from None
    return Zones(zones, default)
