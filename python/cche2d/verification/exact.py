"""Exact solutions, worked out without the solver."""

from __future__ import annotations

from typing import Callable

import numpy as np

from .._support.arguments import Array
from .results import G


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Bisection of a function that changes sign between low and high."""
    sign = np.sign(function(high))
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if sign * function(middle) > 0 else (middle, high)
    return low


def normal_depth(q: float, n: float, slope: float) -> float:
    return float((q * n / np.sqrt(slope)) ** 0.6)


def sequent_ratio(froude: float) -> float:
    return float((np.sqrt(1 + 8 * froude**2) - 1) / 2)


def bore(upstream: float, downstream: float) -> tuple[float, float, float]:
    """Stoker's dam break: the depth and velocity behind the bore, and its speed."""

    def velocity(depth: float) -> float:
        return float(2 * np.sqrt(G * upstream) - 2 * np.sqrt(G * depth))

    def mismatch(depth: float) -> float:
        jump = np.sqrt(G * (depth + downstream) / (2 * depth * downstream))
        return float(velocity(depth) - (depth - downstream) * jump)

    depth = root(mismatch, downstream, upstream)
    return depth, velocity(depth), depth * velocity(depth) / (depth - downstream)


def dam_break(ray: Array, upstream: float, downstream: float) -> Array:
    """Depth on rays x/t from the dam: Stoker's, or on a dry bed Ritter's."""
    celerity = np.sqrt(G * upstream)
    fan = (2 * celerity - np.clip(ray, -celerity, 2 * celerity)) ** 2 / (9 * G)
    if downstream == 0:
        return np.asarray(fan)
    depth, _, speed = bore(upstream, downstream)
    return np.where(ray < speed, np.maximum(fan, depth), downstream)


def depth_for_energy(energy: Array, q: float, supercritical: bool) -> Array:
    """A root of h + q²/(2 g h²) = E, by the trigonometric solution of the cubic."""
    angle = np.arccos(np.clip(1 - 27 * q**2 / (4 * G * energy**3), -1, 1))
    turn = 2 * np.pi if supercritical else 0
    return np.asarray(energy / 3 * (1 + 2 * np.cos((angle - turn) / 3)))


def integral(slope: Callable[[Array], Array], x: Array, end: float) -> Array:
    """From x to the end, by the trapezoidal rule on a far finer grid than any mesh."""
    fine = np.linspace(0, end, 200_001)
    values = slope(fine)
    sums = np.append(0, np.cumsum(values[1:] + values[:-1])) * (fine[1] / 2)
    return np.asarray(sums[-1] - np.interp(x, fine, sums))
