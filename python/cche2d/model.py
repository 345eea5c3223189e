"""A river model, held by the native library."""

from __future__ import annotations

import ctypes
import dataclasses
import os
import warnings
import weakref
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, Values, as_array, as_count, as_number, as_path, as_text
from ._library import call, create, fetch
from ._settings import Encoder, field_values
from .boundaries import Boundary, Forcing
from .errors import ConvergenceWarning, InputError, InputWarning
from .mesh import Mesh
from .options import Friction, Slip, Turbulence, WallLaw
from .records import Budget, Monitor, Statistics, SteadyRun
from .sediment import Sediment, Tracer

_NODES, _CELLS = 0, 1


class _Default:
    """Leaves a setting to the library, where None would turn it off."""

    def __repr__(self) -> str:
        return "default"


_DEFAULT: Any = _Default()


class Model:
    """Depth-averaged flow on a mesh, from time 0. Units are SI.

    Args:
        surface, depth: the water at the start, by one or the other: a number, a node
            array, a cell array, or f(x, y) taken at cell centres. Default: dry.
        velocity: (u, v), each a number, a node array or f(x, y). Default: rest.
        friction: Manning(n), LogLaw(ks), Strickler(ks) or None. Default: Manning(0.03).
        turbulence: Parabolic(), the default, MixingLength(), KEpsilon(),
            ConstantViscosity(nu) or None.
        walls: Slip(coefficient) or WallLaw(). Default: Slip(1).
        dikes: thin walls, each a list of nodes (row, column) joined along mesh lines.
        boundaries: inlets and outlets; the rest of the rim is wall.
        advection: "mubs-quick", the default, "mubs" or "exponential".
        sediment: Sediment(d50, ...) for a bed that moves.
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
        walls: Slip | WallLaw = _DEFAULT,
        dikes: Sequence[Sequence[tuple[int, int]]] = (),
        boundaries: Sequence[Boundary] = (),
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
        self._adopt(handle, mesh)._warn()

    @property
    def mesh(self) -> Mesh:
        return self._mesh

    @property
    def time(self) -> float:
        """Seconds from the start of the run."""
        return self._get_number("get_time")

    @property
    def morphological_time(self) -> float:
        """The time that the bed has moved for (s)."""
        return self._get_number("get_morphological_time")

    @property
    def dt(self) -> float:
        """The length of the last step (s); before any, that of the first."""
        return self._get_number("get_dt")

    @property
    def steps(self) -> int:
        return self._get_count("steps")

    @property
    def statistics(self) -> Statistics:
        """Counts of steps, retries, outer passes and solver iterations."""
        counts = dataclasses.fields(Statistics)
        return Statistics(*(self._get_count(count.name) for count in counts))

    def step(self, n: int = 1) -> None:
        """Takes n time steps."""
        call("step", self._handle, as_count("n", n))

    def run(self, until: float) -> None:
        """Steps to exactly this time (s)."""
        call("run_until", self._handle, as_number("until", until))

    def run_to_steady(
        self, tolerance: float = 1e-6, max_steps: int = 20_000
    ) -> SteadyRun:
        """Takes long steps until one changes the flow by less than the tolerance.

        The path is not accurate in time, and the bed is held. Warns if the steps run
        out first.
        """
        converged, steps = ctypes.c_int(), ctypes.c_int64()
        limits = as_number("tolerance", tolerance), as_count("max_steps", max_steps)
        results = ctypes.byref(converged), ctypes.byref(steps)
        call("run_to_steady", self._handle, *limits, *results)
        history = np.empty((2, steps.value))
        buffers = history[0].ctypes.data, history[1].ctypes.data
        call("get_convergence", self._handle, *buffers, steps.value)
        if not converged.value:
            warnings.warn(
                f"The flow is not steady after {steps.value} steps: the last changed "
                f"it by {history[:, -1].max():.2g}, against a tolerance of "
                f"{tolerance:g}. It may need more steps, or have no steady state.",
                ConvergenceWarning,
                stacklevel=2,
            )
        return SteadyRun(bool(converged.value), steps.value, history.T)

    def get_field(self, name: str, at: str = "nodes") -> Array:
        """A fresh array of a field, at "nodes" or "cells"."""
        if not isinstance(at, str) or at not in ("nodes", "cells"):
            raise InputError(f'at must be "nodes" or "cells", not {at!r}.')
        by_node = at == "nodes"
        values = np.empty(self._mesh.shape if by_node else self._mesh.cell_shape)
        field = as_text("name", name), _NODES if by_node else _CELLS
        call("get_field", self._handle, *field, values.ctypes.data, values.size)
        return values

    def set_field(self, name: str, values: Values) -> None:
        """Replaces surface, depth, u, v, bed, roughness, tracer or concentration.

        values is a number, a node array, a cell array or f(x, y). The budgets book
        what this adds under sources.
        """
        key = as_text("name", name)
        array = field_values(self._mesh, name, values)
        array = np.full(self._mesh.shape, array) if array.ndim == 0 else array
        location = _NODES if array.shape == self._mesh.shape else _CELLS
        call("set_field", self._handle, key, location, array.ctypes.data, array.size)

    def set_boundary(self, name: str, value: Forcing | ArrayLike) -> None:
        """Gives a boundary a new discharge or level, from now on.

        "west.bed_load", "west.concentration" or "west.tracer" sets what it brings.
        """
        forcing = Encoder(self._mesh).to_json("value", value)
        call("set_boundary", self._handle, as_text("name", name), forcing)

    def sample(self, name: str, x: ArrayLike, y: ArrayLike) -> Array:
        """A field interpolated at points. x and y broadcast against each other."""
        xs, ys = as_array("x", x), as_array("y", y)
        try:
            points = np.stack(np.broadcast_arrays(xs, ys)).reshape(2, -1)
        except ValueError:
            raise InputError(f"x has shape {xs.shape} but y {ys.shape}.") from None
        values = np.empty(np.broadcast_shapes(xs.shape, ys.shape))
        buffers = points[0].ctypes.data, points[1].ctypes.data, values.ctypes.data
        call("sample", self._handle, as_text("name", name), *buffers, values.size)
        return values[()]

    def discharge(self, where: str | ArrayLike) -> float:
        """The present flow (m³/s) through a named boundary or a polyline [(x, y), ...].

        It is positive inwards, or to the right of someone who walks along the line.
        """
        if isinstance(where, str):
            return self._get_number("get_discharge", as_text("where", where))
        points = as_array("where", where)
        if points.shape[1:] != (2,):
            raise InputError(f"A polyline needs shape (n, 2), not {points.shape}.")
        x, y = np.ascontiguousarray(points.T)
        buffers = x.ctypes.data, y.ctypes.data
        return self._get_number("get_discharge_through", *buffers, x.size)

    def monitor(self, name: str) -> Monitor:
        """The flow at a monitoring point, at the start and after every step."""
        values = fetch("get_monitor", np.float64, self._handle, as_text("name", name))
        return Monitor(*values.reshape(-1, len(dataclasses.fields(Monitor))).T)

    def budget(self, name: str = "water") -> Budget:
        """The account of "water", "sediment" or "tracer"."""
        entries = (ctypes.c_double * len(dataclasses.fields(Budget)))()
        call("get_budget", self._handle, as_text("name", name), entries)
        return Budget(*entries)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a checkpoint of the whole model, for cche2d.load."""
        call("save", self._handle, as_path(path))

    def copy(self, **settings: Any) -> Model:
        """An independent model in the same state. Keywords replace its settings."""
        encoder = Encoder(self._mesh)
        text, arrays = encoder.to_json("", settings), encoder.arrays()
        handle = create("copy", self._handle, text, arrays, len(arrays))
        return Model.__new__(Model)._adopt(handle, self._mesh)._warn()

    def close(self) -> None:
        """Frees the model's memory and threads. Closing again does nothing."""
        if self._finalizer.alive:
            call("free", self._handle)
            self._finalizer.detach()

    def __enter__(self) -> Model:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> bytes:
        return fetch("serialize", np.uint8, self._handle).tobytes()

    def __setstate__(self, state: bytes) -> None:
        self._adopt(create("deserialize", state, len(state)))

    def __repr__(self) -> str:
        rows, columns = self._mesh.shape
        state = "open" if self._finalizer.alive else "closed"
        return f"<Model on {rows} × {columns} nodes, {state}>"

    def _adopt(self, handle: ctypes.c_void_p, mesh: Mesh | None = None) -> Model:
        self._handle, self._warned = handle, 0
        self._finalizer = weakref.finalize(self, call, "free", handle)
        self._finalizer.atexit = False
        self._mesh: Mesh = mesh or Mesh._of_model(handle)
        return self

    def _warn(self) -> Model:
        """Passes on the library's warnings that are new."""
        count = self._get_count("warnings")
        if count > self._warned:
            first, self._warned = self._warned, count
            for line in self._get_text("warnings").split("\n")[first:]:
                warnings.warn(line, InputWarning, stacklevel=3)
        return self

    def _get_text(self, name: str) -> str:
        text = fetch("get_text", np.uint8, self._handle, name.encode())
        return text[:-1].tobytes().decode()

    def _get_number(self, function: str, *arguments: object) -> float:
        number = ctypes.c_double()
        call(function, self._handle, *arguments, ctypes.byref(number))
        return number.value

    def _get_count(self, name: str) -> int:
        count = ctypes.c_int64()
        call("get_count", self._handle, name.encode(), ctypes.byref(count))
        return count.value


def load(path: str | os.PathLike[str], **settings: Any) -> Model:
    """The model that Model.save wrote. Keywords replace its settings."""
    model = Model.__new__(Model)._adopt(create("load", as_path(path)))
    if not settings:
        return model
    with model:
        return model.copy(**settings)
