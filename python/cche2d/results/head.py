"""All that a result file holds before its records: the mesh, in CF and UGRID."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._core.geometry import MeshGeometry
from .._core.state import ModelState
from .._support.extras import require
from ..records import Frame
from . import appending, frames
from .crs import crs_attributes


class Head:
    """The library makes it in memory, where no write can fail. content is its bytes."""

    def __init__(self, model: ModelState, now: Frame) -> None:
        netcdf = require("netCDF4", "Writing NetCDF")
        self._file = netcdf.Dataset(
            "head", "w", format="NETCDF3_64BIT_OFFSET", memory=1
        )
        self._define(model, now)
        self.content: memoryview = self._file.close()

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
        for name in now.fields:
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
