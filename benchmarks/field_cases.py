"""Three cases on rough, partly dry terrain: a flood, a storm and a tide."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import cche2d

Array = NDArray[np.float64]
Surface = Callable[[Array, Array], Array]


@dataclass(frozen=True)
class FieldCase:
    """The inlet, if any, is the west side, and the outlet the east. Units are SI."""

    size: tuple[float, float]
    spacing: float
    bed: Surface
    manning: float
    first_surface: Surface
    stage: cche2d.Series
    end: float
    every: float
    gauges: list[tuple[float, float]]
    short_step: float  # of the run that the accuracy is measured against
    inflow: cche2d.Series | None = None
    rain: cche2d.Series | None = None

    @property
    def cells(self) -> tuple[int, int]:
        return round(self.size[0] / self.spacing), round(self.size[1] / self.spacing)

    def model(self, **settings: Any) -> cche2d.Model:
        settings.setdefault("surface", self.first_surface)
        inlets = [] if self.inflow is None else [cche2d.Discharge("west", self.inflow)]
        return cche2d.Model(
            cche2d.Mesh.rectangle(*self.size, self.cells, self.bed),
            friction=cche2d.Manning(self.manning),
            turbulence=None,
            boundaries=[*inlets, cche2d.Stage("east", self.stage)],
            rain=self.rain,
            **settings,
        )

    def record(self, model: cche2d.Model) -> Array:
        """Runs the model. Each row has the gauges' levels, and then the outflow."""
        x, y = np.transpose(self.gauges)
        rows = []
        for until in [*np.arange(0, self.end, self.every), self.end]:
            model.run(until)
            rows.append([*model.sample("surface", x, y), -model.discharge("east")])
        return np.array(rows)


def _bumps(x: Array, y: Array) -> Array:
    knolls = np.sin(x / 23 + 2 * np.sin(y / 41)) * np.cos(y / 19)
    ridges = 0.7 * np.sin(x / 61 - y / 37) + 0.5 * np.cos(x / 13 + y / 29)
    return np.asarray(knolls + ridges)


def _off_river(x: Array, y: Array) -> Array:
    return np.asarray(y - 400 - 150 * np.sin(2 * np.pi * x / 1500))


def _flood_plain(x: Array, y: Array) -> Array:
    channel = 3 * (1 - np.exp(-((_off_river(x, y) / 50) ** 4)))
    valley = 5e-4 * (4000 - x) + 1.5 * ((y - 400) / 400) ** 2
    return np.asarray(valley + channel + 0.2 * _bumps(x, y))


def _low_water(x: Array, y: Array) -> Array:
    return np.where(np.abs(_off_river(x, y)) < 60, 5e-4 * (4000 - x) + 2, -100)


def _hills(x: Array, y: Array) -> Array:
    off_stream = np.abs(y - 1000 - 120 * np.sin(x / 300))
    sides = 0.12 * off_stream * (1 + 0.35 * np.sin(x / 90 + off_stream / 200))
    roughness = 0.5 * _bumps(x, y) * np.minimum(off_stream / 100, 1)
    return np.asarray(0.02 * (3000 - x) + sides + roughness)


def _flats(x: Array, y: Array) -> Array:
    off_creek = y - 1000 - 300 * np.sin(x / 800)
    creek = (2 + 4 * x / 6000) * np.exp(-((off_creek / 120) ** 2))
    return np.asarray(2.5 - 3.5 * x / 6000 - creek + 0.15 * _bumps(x / 3, y / 3))


_FLOOD_TIMES = [0, 3600, 14400, 28800]
_TIDE_TIMES = np.arange(0, 89401, 300)

CASES = {
    "overbank": FieldCase(
        size=(4000, 800),
        spacing=5,
        bed=_flood_plain,
        manning=0.035,
        first_surface=_low_water,
        inflow=cche2d.Series(_FLOOD_TIMES, [100, 100, 1000, 100]),
        stage=cche2d.Series(_FLOOD_TIMES, [2, 2, 4.2, 2]),
        end=28800,
        every=600,
        gauges=[(750, 400), (2250, 400), (1500, 250), (3000, 560)],
        short_step=20,
    ),
    "rain": FieldCase(
        size=(3000, 2000),
        spacing=10,
        bed=_hills,
        manning=0.06,
        first_surface=lambda x, y: np.full_like(x, -100),
        rain=cche2d.Series([0, 3600, 3600.001, 10800], [50 / 3.6e6] * 2 + [0] * 2),
        stage=cche2d.Series([0, 10800], [-1, -1]),
        end=10800,
        every=300,
        gauges=[(2827, 1000), (1885, 1000), (942, 1000)],
        short_step=6,
    ),
    "tide": FieldCase(
        size=(6000, 2000),
        spacing=15,
        bed=_flats,
        manning=0.025,
        first_surface=lambda x, y: np.zeros_like(x),
        stage=cche2d.Series(_TIDE_TIMES, 2 * np.sin(2 * np.pi * _TIDE_TIMES / 44700)),
        end=89400,
        every=900,
        gauges=[(1257, 1300), (2513, 1000), (4000, 1500)],
        short_step=50,
    ),
}
