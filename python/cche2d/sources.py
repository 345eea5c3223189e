"""What enters through the surface and the bed. The library checks the values."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from numpy.typing import ArrayLike

from .boundaries import Forcing
from .options import Option


@dataclass(frozen=True)
class Source(Option):
    """A discharge q (m³/s) at a point (x, y), or spread over a polygon [(x, y), ...].

    A negative q is a sink, which takes no more than is there. name is for
    Model.set_boundary, discharge and volume; by default "source0", "source1" and so on.
    concentration (kg/m³) and tracer are those of the water that is added.
    """

    where: ArrayLike
    q: Forcing
    _: KW_ONLY
    name: str | None = None
    concentration: Forcing | None = None
    tracer: Forcing | None = None


@dataclass(frozen=True)
class Wind(Option):
    """A uniform wind at 10 m (m/s), by the components towards which it blows.

    drag is the coefficient; by default Wu's (1982), (0.8 + 0.065 speed) / 1000.
    """

    u: Forcing = 0
    v: Forcing = 0
    drag: float | None = None
