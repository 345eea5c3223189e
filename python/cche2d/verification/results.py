"""What a verification case gives: checks against limits, and something to look at."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Sequence

import numpy as np

from .._support.arguments import Array
from ..model import Model

G = 9.81


@dataclass(frozen=True)
class Check:
    """A measured value and its limit, which is an upper one unless at_least."""

    name: str
    value: float
    limit: float
    at_least: bool = False

    @property
    def passed(self) -> bool:
        return self.value >= self.limit if self.at_least else self.value <= self.limit


@dataclass(frozen=True)
class Curve:
    label: str
    x: Array
    y: Array
    exact: bool = False


@dataclass(frozen=True)
class Result:
    """Checks, with curves or a map of (x, y, values). axes names what they show."""

    checks: Sequence[Check]
    axes: tuple[str, str]
    curves: Sequence[Curve] = field(default=(), repr=False)
    map: tuple[Array, Array, Array] | None = field(default=None, repr=False)

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)


def l1_percent(computed: Array, exact: Array) -> float:
    return float(100 * np.abs(computed - exact).sum() / np.abs(exact).sum())


def worst_percent(computed: Array | float, exact: Array | float) -> float:
    return float(100 * np.abs(np.divide(computed, exact) - 1).max())


def order(errors: Sequence[float], limit: float, name: str = "order") -> Check:
    """From errors at sizes that halve; the lowest of the observed orders counts."""
    observed = np.log2(np.divide(errors[:-1], errors[1:])).min()
    return Check(name, float(observed), limit, at_least=True)


def settle(model: Model, tolerance: float = 1e-6) -> Check:
    """Runs to steady flow, and checks that it got there."""
    run = model.run_to_steady(tolerance)
    return Check("last increment", float(run.history[-1].max()), tolerance)


def crossing(x: Array, values: Array, level: float) -> float:
    """Where the values last pass the level, by linear interpolation."""
    above = values > level
    n = np.flatnonzero(above[1:] != above[:-1])[-1]
    share = (level - values[n]) / (values[n + 1] - values[n])
    return float(x[n] + share * (x[n + 1] - x[n]))
