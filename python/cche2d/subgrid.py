"""Terrain that is finer than the mesh."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

from numpy.typing import ArrayLike

from ._support.arguments import Array


@dataclass(frozen=True)
class Subgrid:
    """A bed f(x, y), taken at samples × samples points in each cell.

    By default a raster gives one sample for each pixel, and anything else 10 × 10.
    progress is as for Model.run.
    """

    bed: Callable[[Array, Array], ArrayLike]
    samples: int | None = None
    progress: bool | None = None
