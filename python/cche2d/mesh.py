"""Structured curvilinear meshes."""

from __future__ import annotations

import ctypes
import weakref
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Array, Values, as_array, as_count, as_number, evaluate
from ._library import call, create
from .errors import InputError

_BY_NODE = ("x", "y", "bed")


class Mesh:
    """Nodes in rows and columns, with a bed level at each.

    Node arrays have shape (rows, columns), and cell arrays are one smaller each way.
    Sides are named by index: west is column 0 and south is row 0.

    Args:
        x, y: node coordinates (m), of either handedness.
        bed: level (m): a node array, a number, or a function f(x, y).
        active: a cell mask, false for buildings and land that stays dry.
    """

    def __init__(
        self, x: ArrayLike, y: ArrayLike, bed: Values, active: ArrayLike | None = None
    ) -> None:
        x, y = as_array("x", x), as_array("y", y)
        if x.ndim != 2:
            raise InputError(f"x must have shape (rows, columns), not {x.shape}.")
        _check_shape("y", y, x.shape, "x")
        levels = evaluate("bed", bed, x, y)
        levels = np.full(x.shape, levels) if levels.ndim == 0 else levels
        _check_shape("bed", levels, x.shape, "x")

        self._shape = (x.shape[0], x.shape[1])
        mask = None if active is None else self._as_mask(active)
        buffers = (a if a is None else a.ctypes.data for a in (x, y, levels, mask))
        self._adopt(create("mesh_create", *self._shape, *buffers))

    @classmethod
    def rectangle(
        cls, length: float, width: float, cells: Sequence[int], bed: Values = 0
    ) -> Mesh:
        """Equal cells from (0, 0) to (length, width); cells is (along x, along y)."""
        try:
            along, across = (as_count("cells", count) for count in cells)
        except (TypeError, ValueError):
            along = across = 0
        if min(along, across) < 1:
            raise InputError(f"cells must be two whole numbers from 1, not {cells!r}.")
        axes = []
        for name, size, count in ("length", length, along), ("width", width, across):
            if not 0 < as_number(name, size) < np.inf:
                raise InputError(f"{name} must be positive, in metres, not {size}.")
            axes.append(np.linspace(0, float(size), count + 1))
        x, y = np.meshgrid(*axes)
        return cls(x, y, bed)

    @property
    def shape(self) -> tuple[int, int]:
        """(rows, columns) of nodes."""
        return self._shape

    @property
    def cell_shape(self) -> tuple[int, int]:
        """(rows, columns) of cells."""
        return self._shape[0] - 1, self._shape[1] - 1

    @property
    def x(self) -> Array:
        """By node (m)."""
        return self._read("x")

    @property
    def y(self) -> Array:
        """By node (m)."""
        return self._read("y")

    @property
    def bed(self) -> Array:
        """By node (m)."""
        return self._read("bed")

    @property
    def cell_x(self) -> Array:
        """The mean of each cell's corners (m)."""
        return self._read("cell_x")

    @property
    def cell_y(self) -> Array:
        """The mean of each cell's corners (m)."""
        return self._read("cell_y")

    @property
    def cell_area(self) -> Array:
        """By cell (m²)."""
        return self._read("cell_area")

    @property
    def active(self) -> NDArray[np.bool_]:
        """By cell."""
        mask: NDArray[np.bool_] = self._read("active") != 0
        mask.flags.writeable = False
        return mask

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.x, self.y, self.bed, self.active)

    def __repr__(self) -> str:
        return f"<Mesh of {self._shape[0]} × {self._shape[1]} nodes>"

    @classmethod
    def _of_model(cls, model: ctypes.c_void_p) -> Mesh:
        mesh, rows, columns = cls.__new__(cls), ctypes.c_int64(), ctypes.c_int64()
        call("get_shape", model, ctypes.byref(rows), ctypes.byref(columns))
        mesh._shape = rows.value, columns.value
        mesh._adopt(create("get_mesh", model))
        return mesh

    def _adopt(self, handle: ctypes.c_void_p) -> None:
        self._handle = handle
        self._arrays: dict[str, Array] = {}
        weakref.finalize(self, call, "mesh_free", handle).atexit = False

    def _read(self, name: str) -> Array:
        """A read-only copy of one of the mesh's arrays, fetched on first use."""
        if name not in self._arrays:
            values = np.empty(self.shape if name in _BY_NODE else self.cell_shape)
            buffer = values.ctypes.data, values.size
            call("mesh_get", self._handle, name.encode(), *buffer)
            values.flags.writeable = False
            self._arrays[name] = values
        return self._arrays[name]

    def _as_mask(self, active: ArrayLike) -> NDArray[np.uint8]:
        flags = as_array("active", active)
        _check_shape("active", flags, self.cell_shape, "the cells")
        if np.isnan(flags).any():
            row, column = np.argwhere(np.isnan(flags))[0]
            raise InputError(f"active is NaN at row {row}, column {column}.")
        return np.asarray(flags != 0, dtype=np.uint8)


def _check_shape(name: str, values: Array, shape: tuple[int, ...], of: str) -> None:
    if values.shape != shape:
        raise InputError(
            f"{name} has shape {values.shape}, but needs that of {of}, {shape}."
        )
