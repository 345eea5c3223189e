"""Streams results to CF/UGRID NetCDF.

The classic format only ever appends, so a run that is killed leaves a readable file.
"""

from __future__ import annotations

import os
from typing import Any, Sequence

import numpy as np

from .._core.geometry import MeshGeometry
from .._core.state import ModelState
from .._support.arguments import Path
from .._support.extras import require
from ..errors import InputError
from ..records import Frame
from . import appending, frames
from .crs import crs_attributes


class ResultFile:
    def __init__(
        self,
        path: Path,
        model: ModelState,
        fields: Sequence[str] | None,
        overwrite: bool,
        append: bool,
    ) -> None:
        netcdf = require("netCDF4", "Writing NetCDF")
        self._fields = frames.choose_fields(model, fields)
        self._budgets = frames.budget_names(model)
        self._path = frames.claim(path, overwrite or append)
        now = frames.capture(model, self._fields, self._budgets)
        try:
            if append and os.path.exists(self._path):
                appending.prepare(self._path, model, now, overwrite)
                self._file = netcdf.Dataset(self._path, "a")
            else:
                self._file = netcdf.Dataset(
                    self._path, "w", format="NETCDF3_64BIT_OFFSET"
                )
                self._define(model, now)
        except (OSError, RuntimeError) as error:
            raise InputError(f"Cannot write {self._path}: {error}") from error

    def write(self, model: ModelState, replace: bool = False) -> None:
        """Unless replace, a record that the file has for this time stays."""
        times = self._file["time"]
        count = len(times)
        is_stored = count > 0 and times[count - 1] == model.time
        if is_stored and not replace:
            return
        place = count - 1 if is_stored else count
        record = frames.as_record(frames.capture(model, self._fields, self._budgets))
        try:
            try:
                self._store(place, record)
            except KeyboardInterrupt:
                self._store(place, record)  # No record is left half written.
                raise
        except (OSError, RuntimeError) as error:
            raise InputError(f"Cannot write {self._path}: {error}") from error

    def close(self) -> None:
        self._file.close()

    def _store(self, place: int, record: dict[str, Any]) -> None:
        for name, values in record.items():
            self._file[name][place] = np.ravel(values)
        self._file.sync()

    def _define(self, model: ModelState, now: Frame) -> None:
        file, mesh = self._file, model.mesh
        attributes = frames.global_attributes(model)
        file.setncatts({"Conventions": "CF-1.8 UGRID-1.0", **attributes})
        structures = model._structure_names()
        file.cche2d_format = frames.FORMAT_VERSION
        rows, columns = mesh.cell_shape
        sizes = {"time": None, "node": mesh.x.size, "face": mesh.active.sum()}
        for name, size in {
            **sizes,
            "corner": 4,
            "cell_row": rows,
            "cell_column": columns,
        }.items():
            file.createDimension(name, size)
        # QGIS drops the time of day after a T.
        start = attributes.get("start", "1970-01-01T00:00:00").replace("T", " ")
        self._add(
            "time",
            "f8",
            ("time",),
            units=f"seconds since {start}",
            standard_name="time",
            calendar="proleptic_gregorian",  # CF's default is Julian before 1582.
        )
        mapping = {"grid_mapping": "crs"} if mesh.crs else {}
        on_nodes = {"mesh": "mesh", "location": "node", **mapping}
        on_nodes["coordinates"] = "mesh_node_x mesh_node_y"
        for name in self._fields:
            described = frames.field_attributes(model, name)
            if name == "bed":
                # QGIS takes "altitude" for the nodes' one z, and overruns its buffer.
                del described["standard_name"]
            self._add(name, "f8", ("time", "node"), **described, **on_nodes)
        for name in now.budgets:
            self._add(name, "f8", ("time",), **frames.budget_attributes(name))
        if structures:
            file.createDimension("structure", len(structures))
            for name, described in frames.STRUCTURE_VARIABLES.items():
                self._add(name, "f8", ("time", "structure"), **described)
        self._define_mesh(mesh, mapping)

    def _define_mesh(self, mesh: MeshGeometry, mapping: dict[str, str]) -> None:
        self._add(
            "mesh",
            "i4",
            (),
            cf_role="mesh_topology",
            topology_dimension=2,
            node_coordinates="mesh_node_x mesh_node_y",
            face_node_connectivity="mesh_face_nodes",
            face_dimension="face",
            bed_checksum=appending.bed_checksum(mesh),
        )
        if mesh.crs:
            self._add("crs", "i4", (), **crs_attributes(mesh))
        for axis in "xy":
            name = f"projection_{axis}_coordinate"
            self._add(
                f"mesh_node_{axis}",
                "f8",
                ("node",),
                units="m",
                standard_name=name,
                **mapping,
            )
        faces = self._file.createVariable(
            "mesh_face_nodes", "i4", ("face", "corner"), fill_value=-1
        )
        faces.setncatts({"cf_role": "face_node_connectivity", "start_index": 0})
        self._add("active", "i1", ("cell_row", "cell_column"), long_name="active cells")
        self._file["mesh_node_x"][:] = mesh._filled(mesh.x).ravel()
        self._file["mesh_node_y"][:] = mesh._filled(mesh.y).ravel()
        self._file["active"][:] = mesh.active
        faces[:] = _faces(mesh)

    def _add(
        self, name: str, kind: str, shape: tuple[str, ...], **attributes: Any
    ) -> None:
        self._file.createVariable(name, kind, shape).setncatts(attributes)


def _faces(mesh: MeshGeometry) -> Any:
    """The corners of each active cell, anticlockwise."""
    columns = mesh.shape[1]
    first = np.arange(mesh.x.size).reshape(mesh.shape)[:-1, :-1][mesh.active]
    faces = first[:, None] + [0, 1, columns + 1, columns]
    a, b, c, d = (mesh.x + 1j * mesh.y).ravel()[faces[0]]
    return faces if ((c - a).conjugate() * (d - b)).imag > 0 else faces[:, ::-1]
