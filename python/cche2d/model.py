"""A river model, held by the native library."""

from __future__ import annotations

import ctypes
import dataclasses
import datetime
from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import results
from ._binding.handle import Handle
from ._binding.library import call, create, fetch
from ._core import stepping
from ._core.encoding import Encoder, field_values
from ._support.arguments import Array, Path, Values, as_count, as_number, as_path
from ._support.arguments import as_points, as_polyline, as_text
from ._support.progress import progress_bar
from ._views import Views
from .boundaries import Boundary, Forcing
from .errors import InputError
from .mesh import Mesh
from .options import Friction, SecondaryFlow, Slip, Turbulence, Vegetation, WallLaw
from .records import Budget, FieldInfo, Monitor, Statistics, SteadyRun
from .sediment import Sediment, Tracer
from .sources import Source, Wind

_NODES, _CELLS = 0, 1


class _Default:
    """Leaves a setting to the library, where None would turn it off."""

    def __repr__(self) -> str:
        return "default"


_DEFAULT: Any = _Default()


class Model(Views):
    """Depth-averaged flow on a mesh, from time 0. Units are SI.

    Args:
        surface, depth: the water at the start, by one or the other: a number, a node
            array, a cell array, or f(x, y) taken at cell centres. Default: dry.
        velocity: (u, v), each a number, a node array or f(x, y). Default: rest.
        friction: Manning(n), LogLaw(ks), Strickler(ks) or None. Default: Manning(0.03).
        turbulence: Parabolic(), the default, MixingLength(), KEpsilon(),
            ConstantViscosity(nu) or None.
        vegetation: Vegetation(density, diameter, ...), for the drag of stems.
        secondary_flow: SecondaryFlow(), for a spiral that lags and moves momentum.
        walls: Slip(coefficient) or WallLaw(). Default: Slip(1).
        dikes: thin walls, each a list of nodes (row, column) joined along mesh lines.
        boundaries: inlets and outlets; the rest of the rim is wall.
        sources: a list of Source(where, q).
        source, rain: m/s, by cell and on the whole mesh in time. Negative is a loss.
        wind, wind_stress: Wind(u, v), and stresses (x, y) in Pa by node.
        start: the date of time 0. Default: the earliest of any series with dates.
        advection: "mubs-quick", the default, "mubs" or "exponential".
        sediment: Sediment(d50, ...) or Sediment.graded(...), for a bed that moves.
        tracer: Tracer(...), to start one or to give it decay or a diffusivity.
        monitors: points {name: (x, y)} at which the flow is recorded after each step.
        dt, theta, threads: time step (s), weight of the new time level (0.5 to 1)
            and thread count. Each is automatic unless given.
        solver: "auto", or "sip" for Stone's procedure in every system.
        dry_depth: water passes an edge only when deeper than this. Default: 0.001 m.
        coriolis, gravity, water_viscosity: default 0 /s, 9.81 m/s² and 1e-6 m²/s.
    """

    def __init__(
        self,
        mesh: Mesh,
        *,
        surface: Values | None = None,
        depth: Values | None = None,
        velocity: tuple[Values, Values] | None = None,
        friction: Friction | None = _DEFAULT,
        turbulence: Turbulence | None = _DEFAULT,
        vegetation: Vegetation | None = None,
        secondary_flow: SecondaryFlow | bool | None = None,
        walls: Slip | WallLaw = _DEFAULT,
        dikes: Sequence[Sequence[tuple[int, int]]] = (),
        boundaries: Sequence[Boundary] = (),
        sources: Sequence[Source] = (),
        source: Values | None = None,
        rain: Forcing | None = None,
        wind: Wind | None = None,
        wind_stress: tuple[Values, Values] | None = None,
        start: str | datetime.date | None = None,
        advection: str = _DEFAULT,
        sediment: Sediment | None = None,
        tracer: Tracer | None = None,
        monitors: Mapping[str, tuple[float, float]] | None = None,
        dt: float | None = None,
        theta: float | None = None,
        threads: int | None = None,
        solver: str = _DEFAULT,
        dry_depth: float = _DEFAULT,
        coriolis: float = _DEFAULT,
        gravity: float = _DEFAULT,
        water_viscosity: float = _DEFAULT,
        **unknown: object,
    ) -> None:
        # Unknown keywords go along too, for the library to name the nearest known one.
        given = {**locals(), **unknown}
        settings = {
            key: value
            for key, value in given.items()
            if key not in ("self", "mesh", "unknown") and value is not _DEFAULT
        }
        if not isinstance(mesh, Mesh):
            raise InputError(f"mesh must be a Mesh, not {type(mesh).__name__}.")

        encoder = Encoder(mesh)
        text, arrays = encoder.to_json("", settings), encoder.arrays()
        handle = create("create_with_arrays", mesh._handle, text, arrays, len(arrays))
        self._adopt(Handle(handle), mesh)

    @property
    def mesh(self) -> Mesh:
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

    def step(self, n: int = 1) -> None:
        """Takes n time steps."""
        stepping.step(self._handle, as_count("n", n))

    def run(
        self,
        until: float,
        every: float | None = None,
        output: Path | Callable[[Model], object] | None = None,
        progress: bool | None = None,
        *,
        fields: Sequence[str] | None = None,
        overwrite: bool = False,
        append: bool = False,
    ) -> None:
        """Steps to exactly this time (s). Ctrl-C stops it, and the model can go on.

        Args:
            every: the interval of output (s), which is also given now and at the end.
            output: a NetCDF file, or a function to call with the model. Without one,
                what every asks for is kept in memory, for to_xarray.
            progress: whether to show a bar; by default only when interactive.
            fields: those to write; by default the flow, and what it carries.
            overwrite, append: what to do with a file that exists.
        """
        until = as_number("until", until)
        times = stepping.output_times(self.time, until, every)
        with results.recorder(self, every, output, fields, overwrite, append) as record:
            with progress_bar(progress, "s simulated", until, self.time) as show:
                for time in times:
                    stepping.run_until(self._handle, time, show)
                    record(self)

    def run_to_steady(
        self,
        tolerance: float = 1e-6,
        max_steps: int = 20_000,
        progress: bool | None = None,
    ) -> SteadyRun:
        """Takes long steps until one changes the flow by less than the tolerance.

        The path is not accurate in time, and the bed is held. Warns if the steps run
        out first.
        """
        return stepping.settle(
            self._handle, "run_to_steady", tolerance, max_steps, progress
        )

    def spin_up(
        self,
        tolerance: float = 1e-6,
        max_steps: int = 20_000,
        progress: bool | None = None,
    ) -> SteadyRun:
        """As run_to_steady, with the clock and every series held.

        The budgets, max_depth and the monitors then start from the steady flow.
        """
        return stepping.settle(self._handle, "spin_up", tolerance, max_steps, progress)

    def get_field(self, name: str, at: str = "nodes") -> Array:
        """A fresh array of a field, at "nodes" or "cells"."""
        if not isinstance(at, str) or at not in ("nodes", "cells"):
            raise InputError(f'at must be "nodes" or "cells", not {at!r}.')
        by_node = at == "nodes"
        values = np.empty(self.mesh.shape if by_node else self.mesh.cell_shape)
        field = as_text("name", name), _NODES if by_node else _CELLS
        call("get_field", self._handle.pointer, *field, values.ctypes.data, values.size)
        return values

    def set_field(self, name: str, values: Values) -> None:
        """Replaces the water, u, v, bed, roughness, a source, wind or what is carried.

        values is a number, a node array, a cell array or f(x, y). The budgets book
        what this adds under sources.
        """
        key = as_text("name", name)
        array = field_values(self.mesh, name, values)
        array = np.full(self.mesh.shape, array) if array.ndim == 0 else array
        location = _NODES if array.shape == self.mesh.shape else _CELLS
        call(
            "set_field",
            self._handle.pointer,
            key,
            location,
            array.ctypes.data,
            array.size,
        )

    def set_boundary(self, name: str, value: Forcing | ArrayLike) -> None:
        """Gives a boundary, a source or "rain" a new value, from now on.

        "west.bed_load", "west.concentration" or "west.tracer" sets what it brings.
        """
        forcing = Encoder(self.mesh).to_json("value", value)
        call("set_boundary", self._handle.pointer, as_text("name", name), forcing)

    def sample(self, name: str, x: ArrayLike, y: ArrayLike) -> Array:
        """A field interpolated at points. x and y broadcast against each other."""
        xs, ys = as_points(x, y)
        values = np.empty(xs.shape)
        buffers = xs.ctypes.data, ys.ctypes.data, values.ctypes.data
        call(
            "sample", self._handle.pointer, as_text("name", name), *buffers, values.size
        )
        return values[()]

    def discharge(self, where: str | ArrayLike) -> float:
        """The present flow (m³/s) through a boundary, a source or a polyline.

        It is positive inwards, or to the right of someone who walks along the line.
        """
        if isinstance(where, str):
            return self._handle.number("get_discharge", as_text("where", where))
        x, y = np.ascontiguousarray(as_polyline("where", where).T)
        buffers = x.ctypes.data, y.ctypes.data
        return self._handle.number("get_discharge_through", *buffers, x.size)

    def volume(self, name: str) -> float:
        """What has entered through a boundary or a source since the start (m³)."""
        return self._handle.number("get_volume", as_text("name", name))

    def monitor(self, name: str) -> Monitor:
        """The flow at a monitoring point, at the start and after every step."""
        values = fetch(
            "get_monitor", np.float64, self._handle.pointer, as_text("name", name)
        )
        return Monitor(*values.reshape(-1, len(dataclasses.fields(Monitor))).T)

    def budget(self, name: str = "water") -> Budget:
        """The account of "water", "sediment", "tracer", or a class: "sediment_0"."""
        entries = (ctypes.c_double * len(dataclasses.fields(Budget)))()
        call("get_budget", self._handle.pointer, as_text("name", name), entries)
        return Budget(*entries)

    def save(self, path: Path) -> None:
        """Writes a checkpoint of the whole model, for cche2d.load."""
        call("save", self._handle.pointer, as_path(path))

    def copy(self, **settings: Any) -> Model:
        """An independent model in the same state. Keywords replace its settings."""
        encoder = Encoder(self.mesh)
        text, arrays = encoder.to_json("", settings), encoder.arrays()
        with self._handle.copying:
            handle = create("copy", self._handle.pointer, text, arrays, len(arrays))
        return Model.__new__(Model)._adopt(Handle(handle), self.mesh)

    def close(self) -> None:
        """Frees the model's memory and threads. Closing again does nothing."""
        self._handle.close()

    def __copy__(self) -> Model:
        return self.copy()

    def __enter__(self) -> Model:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        """The handle is pickled as a checkpoint, which holds the mesh already."""
        return {key: value for key, value in vars(self).items() if key != "_mesh"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._mesh: Mesh = _mesh_of(self._handle)

    def _adopt(self, handle: Handle, mesh: Mesh) -> Model:
        self._handle = handle
        self._mesh = mesh
        self._frames: list[results.Frame] = []
        handle.pass_on_warnings()
        return self


def open_case(path: Path, **settings: Any) -> Model:
    """The model that a TOML case file describes. Keywords replace its settings."""
    return _open("init", path, settings)


def load(path: Path, **settings: Any) -> Model:
    """The model that Model.save wrote. Keywords replace its settings."""
    return _open("load", path, settings)


def _open(function: str, path: Path, settings: dict[str, Any]) -> Model:
    handle = Handle(create(function, as_path(path)))
    model = Model.__new__(Model)._adopt(handle, _mesh_of(handle))
    if not settings:
        return model
    with model:
        return model.copy(**settings)


def _mesh_of(handle: Handle) -> Mesh:
    return Mesh._adopt(create("get_mesh", handle.pointer))
