"""What an experiment is, and what a run of it gives."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Callable, Mapping, Sequence

import numpy as np

from .._arguments import Array
from ..model import Model


@dataclass(frozen=True)
class Score:
    """A figure, whose size may have a limit. It is NaN without measurements."""

    name: str
    value: float
    limit: float | None = None

    @property
    def missed(self) -> bool:
        return self.limit is not None and abs(self.value) > self.limit


@dataclass(frozen=True)
class Comparison:
    """One plot: (x, y) as computed, as measured, and at the start."""

    title: str
    axes: tuple[str, str]
    computed: tuple[Array, Array]
    measured: tuple[Array, Array] = (np.empty(0), np.empty(0))
    initial: tuple[Array, Array] | None = None


@dataclass(frozen=True)
class Outcome:
    """map names a field of the final model that is worth a look."""

    scores: Sequence[Score]
    comparisons: Sequence[Comparison] = field(repr=False)
    map: tuple[Model, str] | None = None


@dataclass(frozen=True)
class Case:
    """An experiment.

    Args:
        run: takes Observations, a mesh refinement and the parameters, whose defaults
            are the untuned ones.
        folder: the name of its folder of measurements.
        tuned: the calibrated parameters, with ranges that says what is published.
    """

    run: Callable[..., Outcome]
    title: str
    folder: str
    credit: str
    others: str = ""
    tuned: Mapping[str, Any] = field(default_factory=dict)
    ranges: str = ""
