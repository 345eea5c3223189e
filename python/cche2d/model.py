"""A river model, held by the native library."""

from __future__ import annotations

import ctypes
import dataclasses
import warnings
import weakref
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, Values, as_array, as_count, as_number, as_text
from ._library import call
from ._settings import Encoder, field_values
from .errors import ConvergenceWarning, Error, InputError
from .mesh import Mesh
from .options import Boundary, Forcing, Manning, Parabolic, Slip
from .records import Budget, Statistics, SteadyRun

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
        friction: Manning(n) or None. Default: Manning(0.03).
        turbulence: Parabolic() or None. Default: Parabolic().
        walls: Slip(1).
        boundaries: Discharge and Stage openings; the rest of the rim is wall.
        advection: "mubs-quick".
        dt, theta, threads: time step (s), weight of the new time level (0.5 to 1)
            and thread count. Each is automatic unless given.
        solver: "auto", or "sip" for Stone's procedure in every system.
        dry_depth: water passes an edge only when deeper than this. Default: 0.001 m.
        gravity, water_viscosity: default 9.81 m/s² and 1e-6 m²/s.
    """

    def __init__(
        self,
        mesh: Mesh,
        *,
        surface: Values | None = None,
        depth: Values | None = None,
        velocity: tuple[Values, Values] | None = None,
        friction: Manning | None = _DEFAULT,
        turbulence: Parabolic | None = _DEFAULT,
        walls: Slip = _DEFAULT,
        boundaries: Sequence[Boundary] = (),
        advection: str = _DEFAULT,
        dt: float | None = None,
        theta: float | None = None,
        threads: int | None = None,
        solver: str = _DEFAULT,
        dry_depth: float = _DEFAULT,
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
        self._mesh = mesh
        self._handle = ctypes.c_void_p()
        handle = ctypes.byref(self._handle)
        call("create_with_arrays", mesh._handle, text, arrays, len(arrays), handle)
        self._finalizer = weakref.finalize(self, call, "free", self._handle)
        self._finalizer.atexit = False

    @property
    def mesh(self) -> Mesh:
        return self._mesh

    @property
    def time(self) -> float:
        """Seconds from the start of the run."""
        return self._get_number("get_time")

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

        The path is not accurate in time. Warns if the steps run out first.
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
        """Replaces surface, depth, u, v, bed or roughness between steps.

        values is a number, a node array, a cell array or f(x, y). The budget books
        any water that this adds under sources.
        """
        key = as_text("name", name)
        array = field_values(self._mesh, name, name, values)
        array = np.full(self._mesh.shape, array) if array.ndim == 0 else array
        location = _NODES if array.shape == self._mesh.shape else _CELLS
        call("set_field", self._handle, key, location, array.ctypes.data, array.size)

    def set_boundary(self, name: str, value: Forcing) -> None:
        """Gives a boundary a new discharge or level, from now on."""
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

    def discharge(self, where: str) -> float:
        """The flow through the boundary of this name (m³/s), positive inwards."""
        return self._get_number("get_discharge", as_text("where", where))

    def budget(self, name: str = "water") -> Budget:
        entries = (ctypes.c_double * len(dataclasses.fields(Budget)))()
        call("get_budget", self._handle, as_text("name", name), entries)
        return Budget(*entries)

    def close(self) -> None:
        """Frees the model's memory and threads. Closing again does nothing."""
        if self._finalizer.alive:
            call("free", self._handle)
            self._finalizer.detach()

    def __enter__(self) -> Model:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        raise Error("A Model cannot be copied or pickled.")

    def __repr__(self) -> str:
        rows, columns = self._mesh.shape
        state = "open" if self._finalizer.alive else "closed"
        return f"<Model on {rows} × {columns} nodes, {state}>"

    def _get_number(self, function: str, *arguments: object) -> float:
        number = ctypes.c_double()
        call(function, self._handle, *arguments, ctypes.byref(number))
        return number.value

    def _get_count(self, name: str) -> int:
        count = ctypes.c_int64()
        call("get_count", self._handle, name.encode(), ctypes.byref(count))
        return count.value
