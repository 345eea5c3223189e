"""What a model reports."""

from __future__ import annotations

from dataclasses import dataclass, field

from ._arguments import Array


@dataclass(frozen=True)
class Budget:
    """Amounts since the start: m³ of water or of solids, or the tracer's unit × m³.

    error is stored − initial − inflow + outflow − sources, and should be round-off.
    sources is what did not pass a boundary, such as what set_field has added.
    """

    initial: float
    stored: float
    inflow: float
    outflow: float
    sources: float
    error: float


@dataclass(frozen=True)
class SteadyRun:
    """How run_to_steady went.

    history has one row per step: the largest change of velocity over the largest
    speed, and the largest change of the surface over the mean depth.
    """

    converged: bool
    steps: int
    history: Array = field(repr=False, compare=False)


@dataclass(frozen=True, eq=False)
class Monitor:
    """The flow at one point, by time (s)."""

    time: Array
    surface: Array
    depth: Array
    u: Array
    v: Array


@dataclass(frozen=True)
class Statistics:
    """The work done since the start of the run."""

    steps: int
    retries: int
    passes: int
    momentum_iterations: int
    surface_iterations: int
