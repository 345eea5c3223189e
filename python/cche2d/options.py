"""The choices that a model is built from. The library checks their values."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import ClassVar, Union

from numpy.typing import ArrayLike

from ._arguments import Values


@dataclass(frozen=True)
class Option:
    """One of several kinds of a setting; its fields are the setting's keys."""

    kind: ClassVar[str]


@dataclass(frozen=True)
class Manning(Option):
    """Bed friction by Manning's n (s/m^⅓): a number, a node array or f(x, y)."""

    kind = "manning"
    n: Values


@dataclass(frozen=True)
class Parabolic(Option):
    """Eddy viscosity of coefficient × κ u* h / 6."""

    kind = "parabolic"
    coefficient: float = 1


@dataclass(frozen=True)
class Slip(Option):
    """Walls along which water slides freely, which is a coefficient of 1."""

    kind = "slip"
    coefficient: float = 1


@dataclass(frozen=True)
class Series(Option):
    """Values at increasing times (s): linear between them and constant beyond."""

    kind = "series"
    times: ArrayLike
    values: ArrayLike


Forcing = Union[float, Series]


@dataclass(frozen=True)
class Boundary(Option):
    """An opening in a side: "west", "east", "south" or "north".

    span is the (first, last) node along the side, by default all of it. name is
    for Model.discharge and Model.set_boundary, and by default that of the side.
    """

    side: str
    span: tuple[int, int] | None = field(default=None, kw_only=True)
    name: str | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Discharge(Boundary):
    """An inflow q (m³/s), shared along the opening by conveyance."""

    kind = "discharge"
    q: Forcing


@dataclass(frozen=True)
class Stage(Boundary):
    """A water level (m). Water passes out or in as the flow requires."""

    kind = "stage"
    level: Forcing
