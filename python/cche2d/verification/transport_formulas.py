"""The sediment formulas in plain arithmetic, for quartz in water of 1e-6 m²/s."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._support.arguments import Array
from .results import G

BUOYANT_GRAVITY = 1.65 * G


def grain_number(d50: float) -> float:
    return float(d50 * (BUOYANT_GRAVITY / 1e-12) ** (1 / 3))


def critical_shields(d50: float) -> float:
    size = grain_number(d50)
    regimes = (4, 0.24, -1), (10, 0.14, -0.64), (20, 0.04, -0.1), (150, 0.013, 0.29)
    return next((float(a * size**b) for top, a, b in regimes if size <= top), 0.055)


def transport_stage(
    d50: float, speed: ArrayLike, depth: ArrayLike, slope_factor: float = 1
) -> Array:
    """Van Rijn's T, with d90 twice d50."""
    chezy = 7.8 * np.log(4 * np.asarray(depth) / (2 * d50))
    shields = G * (speed / chezy) ** 2 / (BUOYANT_GRAVITY * d50)
    return np.asarray(np.maximum(shields / critical_shields(d50) / slope_factor - 1, 0))


def van_rijn(
    d50: float, speed: ArrayLike, depth: ArrayLike, slope_factor: float = 1
) -> Array:
    """Bed load (m²/s)."""
    scale = 0.053 * np.sqrt(BUOYANT_GRAVITY) * d50**1.5 * grain_number(d50) ** -0.3
    return np.asarray(scale * transport_stage(d50, speed, depth, slope_factor) ** 2.1)


def suspension(
    d50: float, fall: float, speed: float, depth: float, shear: float, height: float
) -> tuple[float, float]:
    """The equilibrium concentration (kg/m³), and F, its ratio to that at the height."""
    stage, r = float(transport_stage(d50, speed, depth)), height / depth
    near_bed = 0.015 * d50 * stage**1.5 / (height * grain_number(d50) ** 0.3)
    z = fall / ((1 + 2 * (fall / shear) ** 2) * 0.41 * shear)
    z += 2.5 * (fall / shear) ** 0.8 * (near_bed / 0.65) ** 0.4
    ratio = (r**z - r**1.2) / ((1 - r) ** z * (1.2 - z))
    return 2650 * ratio * near_bed, ratio


def armanini(fall: float, shear: float, relative_height: float) -> float:
    """The α of the exchange α ω (c_e − c)."""
    r = relative_height
    return float(1 / (r + (1 - r) * np.exp(-1.5 * r ** (-1 / 6) * fall / shear)))
