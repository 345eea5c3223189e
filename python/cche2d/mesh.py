"""Structured curvilinear meshes."""

from __future__ import annotations

import ctypes
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import plots
from ._binding.library import call, create, fetch_text
from ._core import summaries
from ._core.encoding import Encoder
from ._core.geometry import BY_NODE, MeshGeometry
from ._support.arguments import Array, Path, Values, as_array, as_path, evaluate
from .errors import InputError, warn
from .records import Quality


class Mesh(MeshGeometry):
    """Nodes in rows and columns, with a bed level at each.

    Node arrays have shape (rows, columns), and cell arrays are one smaller each way.
    Sides are named by index: west is column 0 and south is row 0.

    Args:
        x, y: node coordinates (m), of either handedness.
        bed: level (m): a node array, a number, or a function f(x, y).
        active: a cell mask, false for buildings and land that stays dry.
        crs: the coordinate system, as WKT or "EPSG:code"; by default the terrain's.
        mask_missing: whether cells without a bed are made inactive, and not refused.
    """

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        bed: Values,
        active: ArrayLike | None = None,
        *,
        crs: str | None = None,
        mask_missing: bool = False,
    ) -> None:
        if isinstance(x, np.ndarray) and x.ndim == 2:
            call("mesh_check_size", *x.shape)
        x, y = as_array("x", x), as_array("y", y)
        if x.ndim != 2:
            raise InputError(f"x must have shape (rows, columns), not {x.shape}.")
        _check_shape("y", y, x.shape, "x")
        levels = evaluate("bed", bed, x, y)
        levels = np.full(x.shape, levels) if levels.ndim == 0 else levels
        _check_shape("bed", levels, x.shape, "x")
        arrays = {"x": x, "y": y, "bed": levels}
        if active is not None:
            arrays["active"] = as_array("active", active)
            cells = x.shape[0] - 1, x.shape[1] - 1
            _check_shape("active", arrays["active"], cells, "the cells")
        crs = str(crs or getattr(bed, "crs", ""))
        self._take(_build(arrays, type="nodes", crs=crs, mask_missing=mask_missing))

    @classmethod
    def rectangle(
        cls,
        length: float,
        width: float,
        cells: Sequence[int],
        bed: Values = 0,
        **options: Any,
    ) -> Mesh:
        """Equal cells from (0, 0) to (length, width); cells is (along x, along y).

        Here and below, options are those of Mesh: active, crs and mask_missing.
        """
        flat = cls._make(type="rectangle", length=length, width=width, cells=cells)
        return cls(flat.x, flat.y, bed, **options)

    @classmethod
    def channel(
        cls,
        centerline: ArrayLike | Path,
        width: ArrayLike,
        cells: Sequence[int],
        bed: Values = 0,
        refinement: float = 1,
        **options: Any,
    ) -> Mesh:
        """Sections at right angles to a spline through (n, 2) points, upstream first.

        width is one number, or one for each point. cells is (along, across). Row 0 is
        the right bank. Middle cells are refinement times as wide as the banks'.
        """
        shape = {"centerline": centerline, "width": width, "refinement": refinement}
        flat = cls._make(type="channel", cells=cells, **shape)
        return cls(flat.x, flat.y, bed, **options)

    @classmethod
    def between(
        cls,
        left_bank: ArrayLike | Path,
        right_bank: ArrayLike | Path,
        cells: Sequence[int],
        bed: Values = 0,
        refinement: float = 1,
        **options: Any,
    ) -> Mesh:
        """A smooth, nearly orthogonal mesh between two lines, each upstream first."""
        banks = {"left_bank": left_bank, "right_bank": right_bank}
        flat = cls._make(type="between", cells=cells, refinement=refinement, **banks)
        return cls(flat.x, flat.y, bed, **options)

    def mask(self, *polygons: ArrayLike | Path, keep: bool = False) -> Mesh:
        """A copy without the cells whose centres lie in a polygon, or with no other."""
        arrays = {name: self._read(name) for name in (*BY_NODE, "active")}
        choice = {"keep" if keep else "mask": polygons}
        return self._adopt(_build(arrays, type="nodes", crs=self.crs, **choice))

    def quality(self) -> Quality:
        """Skew, aspect and growth by cell. It prints as a report."""
        return Quality(self._read("skew"), self._read("aspect"), self._read("growth"))

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """A map of the mesh lines on the bed. Returns the axes."""
        return plots.mesh_map(self, ax, style)

    def save(self, path: Path) -> None:
        """Writes .geo or .csv, which read_mesh gives back exactly."""
        call("mesh_save", self._handle, as_path(path))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.x, self.y, self.bed, self.active, self.crs)

    def __repr__(self) -> str:
        return f"<Mesh of {self._shape[0]} × {self._shape[1]} nodes>"

    def _repr_html_(self) -> str:
        return summaries.to_html("cche2d.Mesh", summaries.of_mesh(self))

    @classmethod
    def _make(cls, **settings: object) -> Mesh:
        mesh = cls._adopt(_build({}, **settings))
        warn(fetch_text("mesh_get_text", mesh._handle, "warnings"))
        return mesh

    @classmethod
    def _adopt(cls, handle: ctypes.c_void_p) -> Mesh:
        mesh = cls.__new__(cls)
        mesh._take(handle)
        return mesh


def _build(arrays: dict[str, Array], **settings: object) -> ctypes.c_void_p:
    encoder = Encoder()
    named = {name: encoder.refer(name, array) for name, array in arrays.items()}
    text = encoder.to_json("", {**settings, **named})
    return create("mesh_build", text, encoder.arrays(), len(arrays))


def _restore(x: Array, y: Array, bed: Array, active: ArrayLike, crs: str) -> Mesh:
    return Mesh(x, y, bed, active, crs=crs)


def _check_shape(name: str, values: Array, shape: tuple[int, ...], of: str) -> None:
    if values.shape != shape:
        raise InputError(
            f"{name} has shape {values.shape}, but needs that of {of}, {shape}."
        )
