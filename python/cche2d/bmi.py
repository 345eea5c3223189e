"""The CSDMS Basic Model Interface 2.0, with the signatures of bmipy.

It calls the library's own BMI, so Python and C behave alike.
"""

from __future__ import annotations

import contextlib
import ctypes
import importlib

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._binding.bmi_struct import BmiStruct, Buffer
from ._binding.library import call
from ._support.arguments import Array, Path, as_array, as_count, as_number, as_path
from ._support.arguments import as_text
from .errors import InputError


class Bmi(BmiStruct):
    """A model from a TOML case file. Values are flat float64 arrays in row order."""

    def initialize(self, config_file: Path) -> None:
        self._call("initialize", as_path(config_file))
        self._warned = 0
        self._pass_on_warnings()

    def update(self) -> None:
        """After Ctrl-C, the next update completes the step that was stopped."""
        self._run("update")

    def update_until(self, time: float) -> None:
        self._run("update_until", as_number("time", time))

    def finalize(self) -> None:
        """Frees the model. Arrays from get_value_ptr keep their last values."""
        if self._struct[0]:
            self._call("finalize")
            self._shared.clear()

    def get_component_name(self) -> str:
        return self._text("get_component_name")

    def get_input_item_count(self) -> int:
        return self._integer("get_input_item_count")

    def get_output_item_count(self) -> int:
        return self._integer("get_output_item_count")

    def get_input_var_names(self) -> tuple[str, ...]:
        return self._names("get_input_var_names", self.get_input_item_count())

    def get_output_var_names(self) -> tuple[str, ...]:
        return self._names("get_output_var_names", self.get_output_item_count())

    def get_var_grid(self, name: str) -> int:
        return self._integer("get_var_grid", as_text("name", name))

    def get_var_itemsize(self, name: str) -> int:
        return self._integer("get_var_itemsize", as_text("name", name))

    def get_var_nbytes(self, name: str) -> int:
        return self._integer("get_var_nbytes", as_text("name", name))

    def get_var_type(self, name: str) -> str:
        return np.dtype(self._text("get_var_type", as_text("name", name))).name

    def get_var_units(self, name: str) -> str:
        return self._text("get_var_units", as_text("name", name))

    def get_var_location(self, name: str) -> str:
        return self._text("get_var_location", as_text("name", name))

    def get_current_time(self) -> float:
        return self._number("get_current_time")

    def get_start_time(self) -> float:
        return self._number("get_start_time")

    def get_end_time(self) -> float:
        return self._number("get_end_time")

    def get_time_step(self) -> float:
        return self._number("get_time_step")

    def get_time_units(self) -> str:
        return self._text("get_time_units")

    def get_value(self, name: str, dest: Buffer) -> Buffer:
        key = as_text("name", name)
        return _fill(dest, self._array("get_value", np.float64, self._size(name), key))

    def get_value_ptr(self, name: str) -> Buffer:
        """An array that stays current. What is written to an input's takes effect."""
        key, address = as_text("name", name), ctypes.c_void_p()
        values = np.empty(self._size(name))
        # Lending fails if the variable has its buffer already.
        with contextlib.suppress(InputError):
            call("bmi_lend", self._struct, key, values, values.size)
            self._shared[values.ctypes.data] = values
        self._call("get_value_ptr", key, ctypes.byref(address))
        return self._shared[address.value or 0]

    def get_value_at_indices(self, name: str, dest: Buffer, inds: ArrayLike) -> Buffer:
        key, indices = as_text("name", name), _as_indices(inds)
        values = np.empty(indices.size)
        self._call("get_value_at_indices", key, values, indices, indices.size)
        return _fill(dest, values)

    def set_value(self, name: str, src: ArrayLike) -> None:
        values = _as_values(src, self._size(name))
        self._call("set_value", as_text("name", name), values)

    def set_value_at_indices(self, name: str, inds: ArrayLike, src: ArrayLike) -> None:
        key, indices = as_text("name", name), _as_indices(inds)
        values = _as_values(src, indices.size)
        self._call("set_value_at_indices", key, indices, indices.size, values)

    def get_grid_rank(self, grid: int) -> int:
        return self._integer("get_grid_rank", _as_grid(grid))

    def get_grid_size(self, grid: int) -> int:
        return self._integer("get_grid_size", _as_grid(grid))

    def get_grid_node_count(self, grid: int) -> int:
        return self._integer("get_grid_node_count", _as_grid(grid))

    def get_grid_edge_count(self, grid: int) -> int:
        return self._integer("get_grid_edge_count", _as_grid(grid))

    def get_grid_face_count(self, grid: int) -> int:
        return self._integer("get_grid_face_count", _as_grid(grid))

    def get_grid_type(self, grid: int) -> str:
        return self._text("get_grid_type", _as_grid(grid))

    def get_grid_shape(self, grid: int, shape: Buffer) -> Buffer:
        count = self.get_grid_rank(grid)
        return self._of_grid("shape", grid, np.intc, count, shape)

    def get_grid_spacing(self, grid: int, spacing: Buffer) -> Buffer:
        count = self.get_grid_rank(grid)
        return self._of_grid("spacing", grid, np.float64, count, spacing)

    def get_grid_origin(self, grid: int, origin: Buffer) -> Buffer:
        count = self.get_grid_rank(grid)
        return self._of_grid("origin", grid, np.float64, count, origin)

    def get_grid_x(self, grid: int, x: Buffer) -> Buffer:
        count = self.get_grid_size(grid)
        return self._of_grid("x", grid, np.float64, count, x)

    def get_grid_y(self, grid: int, y: Buffer) -> Buffer:
        count = self.get_grid_size(grid)
        return self._of_grid("y", grid, np.float64, count, y)

    def get_grid_z(self, grid: int, z: Buffer) -> Buffer:
        count = self.get_grid_size(grid)
        return self._of_grid("z", grid, np.float64, count, z)

    def get_grid_edge_nodes(self, grid: int, edge_nodes: Buffer) -> Buffer:
        count = 2 * self.get_grid_edge_count(grid)
        return self._of_grid("edge_nodes", grid, np.intc, count, edge_nodes)

    def get_grid_face_edges(self, grid: int, face_edges: Buffer) -> Buffer:
        count = 4 * self.get_grid_face_count(grid)
        return self._of_grid("face_edges", grid, np.intc, count, face_edges)

    def get_grid_face_nodes(self, grid: int, face_nodes: Buffer) -> Buffer:
        count = 4 * self.get_grid_face_count(grid)
        return self._of_grid("face_nodes", grid, np.intc, count, face_nodes)

    def get_grid_nodes_per_face(self, grid: int, nodes_per_face: Buffer) -> Buffer:
        count = self.get_grid_face_count(grid)
        return self._of_grid("nodes_per_face", grid, np.intc, count, nodes_per_face)

    def _size(self, name: str) -> int:
        return self.get_var_nbytes(name) // self.get_var_itemsize(name)

    def _of_grid(
        self, what: str, grid: int, kind: DTypeLike, count: int, dest: Buffer
    ) -> Buffer:
        return _fill(dest, self._array(f"get_grid_{what}", kind, count, _as_grid(grid)))


def _fill(dest: Buffer, values: Buffer) -> Buffer:
    if not (isinstance(dest, np.ndarray) and dest.size == values.size):
        raise InputError(f"The destination must be an array of {values.size} values.")
    dest[...] = values.reshape(dest.shape)
    return dest


def _as_values(src: ArrayLike, count: int) -> Array:
    values = as_array("src", src)
    if values.size != count:
        raise InputError(f"src holds {values.size} values, but {count} are needed.")
    return values


def _as_indices(inds: ArrayLike) -> Buffer:
    given = as_array("inds", inds).ravel()
    if not ((given == np.round(given)) & (np.abs(given) < 2**31)).all():
        raise InputError("inds must be whole numbers within the variable.")
    return given.astype(np.intc)


def _as_grid(grid: int) -> int:
    return max(min(as_count("grid", grid), 2**31 - 1), -1)


# Frameworks that test for the abstract class accept this one.
with contextlib.suppress(ImportError):
    importlib.import_module("bmipy").Bmi.register(Bmi)
