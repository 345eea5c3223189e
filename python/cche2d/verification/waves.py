"""Small waves, and shapes carried by the flow."""

from __future__ import annotations

import numpy as np

from .._support.arguments import Array
from ..boundaries import Discharge, Radiation, Stage
from ..mesh import Mesh
from ..model import Model
from .results import Check, Curve, G, Result, order


def seiche() -> Result:
    """A standing wave after 1¼ periods, at theta = 0.5 with 20, 40 and 80 steps to one.

    The exact period is that of the mesh's own wave number, so only time errors count.
    """
    amplitude, wave_number, cell = 1e-5, np.pi / 100, 1
    period = 2 * np.pi / (np.sqrt(G) * 2 * np.sin(wave_number * cell / 2) / cell)
    mesh = Mesh.rectangle(100, 4, (100, 2))
    errors, curves = [], []
    for steps in 20, 40, 80:
        with Model(
            mesh,
            surface=1 + amplitude * np.cos(wave_number * mesh.cell_x),
            friction=None,
            turbulence=None,
            dt=period / steps,
            theta=0.5,
        ) as model:
            model.run(1.25 * period)
            left = (model.get_field("surface", "cells")[0] - 1) / amplitude
        errors.append(np.abs(left).max())
        curves.append(Curve(f"{steps} steps", mesh.cell_x[0], left))
    checks = [order(errors, 1.8, "order in time")]
    return Result(checks, ("x (m)", "Error over amplitude"), curves)


def radiation() -> Result:
    """A long hump leaves a flume; what stays behind is the reflection."""

    def hump(x: Array, y: Array) -> Array:
        return np.asarray(0.02 * np.exp(-(((x - 500) / 80) ** 2)))

    mesh = Mesh.rectangle(1000, 20, (200, 2))
    with Model(
        mesh,
        surface=lambda x, y: 2 + hump(x, y),
        velocity=(np.sqrt(G / 2) * hump(mesh.x, mesh.y), 0),
        friction=None,
        turbulence=None,
        boundaries=[Radiation("east")],
    ) as model:
        curves = []
        for time in 0, 100, 200:
            model.run(time)
            height = model.get_field("surface")[1] - 2
            curves.append(Curve(f"{time} s", mesh.x[1], height))
    reflection = Check("reflection, %", 100 * np.abs(height).max() / 0.02, 5)
    return Result([reflection], ("x (m)", "Wave height (m)"), curves)


def advection(hump: bool) -> Result:
    """A step or a hump carried over 50 cells by each scheme (figures 4.5 and 4.6).

    The shape is in v. The flume is so wide that along its middle nothing acts on v.
    """

    def shape(x: Array) -> Array:
        if hump:
            return np.asarray(np.exp(-(((x - 25) / 5) ** 2)))
        return np.where(np.abs(x - 25) < 10.5, 1.0, 0.0)

    width = 4e9
    mesh = Mesh.rectangle(100, width, (100, 4))

    def carry(scheme: str, courant: float) -> Array:
        with Model(
            mesh,
            depth=1,
            velocity=(1, shape(mesh.x)),
            friction=None,
            turbulence=None,
            advection=scheme,
            dt=courant,
            boundaries=[Discharge("west", width), Stage("east", 1)],
        ) as model:
            model.run(50)
            return np.asarray(model.get_field("v")[2])

    x = mesh.x[2]
    checks, curves = [], [Curve("Exact", x, shape(x - 50), True)]
    for scheme in "mubs-quick", "mubs", "exponential":
        runs = np.array([carry(scheme, courant) for courant in (0.1, 0.5)])
        curves.append(Curve(scheme, x, runs[1]))
        offset = np.abs(runs @ x / runs.sum(axis=1) - 75).max()
        checks.append(Check(f"{scheme}: offset, cells", offset, 0.5))
        if scheme != "exponential":
            # A single peak varies by twice its height. The limit is that of the passes.
            wiggle = np.abs(np.diff(runs)).sum(axis=1) / 2 - runs.max(axis=1)
            beyond = max(wiggle.max(), runs.max() - 1, -runs.min())
            checks.append(Check(f"{scheme}: new extremum, %", 100 * beyond, 0.1))
    return Result(checks, ("x (cells)", "Value, at a Courant number of 0.5"), curves)
