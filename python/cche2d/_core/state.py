"""The present state of a model that the native library holds."""

from __future__ import annotations

import ctypes
import dataclasses

import numpy as np
from numpy.typing import ArrayLike

from .._binding.handle import Handle
from .._binding.library import CELLS, NODES, call, fetch, fill
from .._gis.places import Place, as_line, is_line_file
from .._support.arguments import Array, as_points, as_text
from ..errors import InputError
from ..records import Budget, FieldInfo, Frame, Monitor, Statistics, StructureRecord
from .geometry import MeshGeometry


class ModelState:
    """What can be read of a model, which is all that results and plots need.

    Model adds the ways to make, run, change and show one.
    """

    _handle: Handle
    _mesh: MeshGeometry
    # What run(every=...) has kept in memory.
    _frames: list[Frame]

    @property
    def mesh(self) -> MeshGeometry:
        return self._mesh

    @property
    def time(self) -> float:
        """Seconds from the start of the run."""
        return self._handle.number("get_time")

    @property
    def morphological_time(self) -> float:
        """The time that the bed has moved for (s)."""
        return self._handle.number("get_morphological_time")

    @property
    def dt(self) -> float:
        """The length of the last step (s); before any, that of the first."""
        return self._handle.number("get_dt")

    @property
    def steps(self) -> int:
        return self._handle.count("steps")

    @property
    def statistics(self) -> Statistics:
        """Counts of steps, retries, outer passes and solver iterations."""
        counts = dataclasses.fields(Statistics)
        return Statistics(*(self._handle.count(count.name) for count in counts))

    @property
    def fields(self) -> dict[str, FieldInfo]:
        """The unit and description of each field that this model has."""
        lines = (line.split("\t") for line in self._handle.text("fields").split("\n"))
        return {name: FieldInfo(*others) for name, *others in lines}

    def get_field(self, name: str, at: str = "nodes") -> Array:
        """A fresh array of a field, at "nodes" or "cells"."""
        if not isinstance(at, str) or at not in ("nodes", "cells"):
            raise InputError(f'at must be "nodes" or "cells", not {at!r}.')
        shape = self.mesh.shape if at == "nodes" else self.mesh.cell_shape
        field = as_text("name", name), NODES if at == "nodes" else CELLS
        return fill("get_field", shape, self._handle.pointer, *field)

    def sample(self, name: str, x: ArrayLike, y: ArrayLike) -> Array:
        """A field interpolated at points. x and y broadcast against each other."""
        (xs, ys), key = as_points(x, y), as_text("name", name)
        return fill("sample", xs.shape, self._handle.pointer, key, xs, ys)[()]

    def discharge(self, where: Place) -> float:
        """The present flow (m³/s) through a boundary, source, structure or polyline.

        It is positive inwards, or to the right of someone who walks along the line.
        """
        if isinstance(where, str) and not is_line_file(where):
            return self._handle.number("get_discharge", as_text("where", where))
        x, y = np.ascontiguousarray(as_line("where", where, self.mesh.crs).T)
        return self._handle.number("get_discharge_through", x, y, x.size)

    def volume(self, name: str) -> float:
        """What has passed a boundary, a source or a structure since the start (m³)."""
        return self._handle.number("get_volume", as_text("name", name))

    def monitor(self, name: str) -> Monitor:
        """The flow at a monitoring point, at the start and after every step."""
        return Monitor(*self._records("get_monitor", name))

    def structure(self, name: str) -> StructureRecord:
        """The flow through a structure, at the start and after every step."""
        return StructureRecord(*self._records("get_structure", name))

    def _records(self, function: str, name: str) -> Array:
        """Five rows, of which the first is the time."""
        values = fetch(
            function, np.float64, self._handle.pointer, as_text("name", name)
        )
        return values.reshape(-1, 5).T

    def _structure_names(self) -> list[str]:
        return [name for name, _ in self._handle.edges("structures")]

    def _structure_levels(self, name: str) -> tuple[float, float]:
        """The last of its record, upstream and downstream, without copying the rest."""
        record = (ctypes.c_double * len(dataclasses.fields(StructureRecord)))()
        call("get_structure_last", self._handle.pointer, as_text("name", name), record)
        _, _, upstream, downstream, _ = record
        return upstream, downstream

    def budget(self, name: str = "water") -> Budget:
        """The account of "water", "sediment", "tracer", or a class: "sediment_0"."""
        entries = (ctypes.c_double * len(dataclasses.fields(Budget)))()
        call("get_budget", self._handle.pointer, as_text("name", name), entries)
        return Budget(*entries)
