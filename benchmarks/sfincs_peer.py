"""Runs a case in a SFINCS 2.4 binary, on one thread, with advection on."""

from __future__ import annotations

import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from field_cases import Array, FieldCase

import cche2d

# SFINCS's marks for cells.
_ACTIVE, _GIVEN_LEVEL, _OUTFLOW = 1, 2, 3


def run(binary: Path, case: FieldCase) -> tuple[float, Array]:
    """Returns the seconds taken, and the gauges' levels by time."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_input(folder, case)
        start = time.perf_counter()
        subprocess.run(
            [binary.resolve()],
            cwd=folder,
            env={**os.environ, "OMP_NUM_THREADS": "1"},
            stdout=subprocess.DEVNULL,
            check=True,
        )
        seconds = time.perf_counter() - start
        return seconds, np.loadtxt(folder / "zst.txt")[:, 1:]


def _write_input(folder: Path, case: FieldCase) -> None:
    x, y = np.meshgrid(*((np.arange(n) + 0.5) * case.spacing for n in case.cells))
    bed = case.bed(x, y)
    surface = np.maximum(case.first_surface(x, y), bed)
    mask = np.full(x.shape, _ACTIVE)
    mask[:, -1] = _GIVEN_LEVEL if case.rain is None else _OUTFLOW

    tables = {"dep": bed, "obs": np.array(case.gauges)}
    if case.rain is None:
        tables["bnd"] = np.array([[case.size[0], case.size[1] / 2]])
        tables["bzs"] = _table(case.stage, 1)
    else:
        tables["precip"] = _table(case.rain, 3.6e6)  # mm/h
    if case.inflow is not None:
        # SFINCS takes inflow as point sources, here shared by depth^(5/3).
        conveyance = (surface - bed)[:, 0] ** (5 / 3)
        wet = conveyance > 0
        tables["src"] = np.column_stack([x[wet, 0], y[wet, 0]])
        tables["dis"] = _table(case.inflow, conveyance[wet] / conveyance.sum())

    for name, table in tables.items():
        np.savetxt(folder / name, table, fmt="%.6f")
    np.savetxt(folder / "msk", mask, fmt="%d")
    surface.T.astype("f4").tofile(folder / "ini")
    files = {f"{name}file": name for name in [*tables, "msk", "ini"]}
    lines = (f"{key} = {value}\n" for key, value in (_settings(case) | files).items())
    (folder / "sfincs.inp").write_text("".join(lines), encoding="ascii")


def _table(series: cche2d.Series, factors: float | Array) -> Array:
    values = np.asarray(series.values, float)[:, None] * factors
    return np.column_stack([np.asarray(series.times, float), values])


def _settings(case: FieldCase) -> dict[str, object]:
    def date(seconds: float) -> str:
        return time.strftime("%Y%m%d %H%M%S", time.gmtime(946684800 + seconds))

    return {
        "mmax": case.cells[0],
        "nmax": case.cells[1],
        "dx": case.spacing,
        "dy": case.spacing,
        "tref": date(0),
        "tstart": date(0),
        "tstop": date(case.end),
        "dthisout": case.every,
        "dtout": 0,
        "dtmaxout": 0,
        "inputformat": "asc",
        "outputformat": "asc",
        "manning": case.manning,
        "advection": 1,
        "alpha": 0.5,
        "coriolis": 0,
        "huthresh": 0.05 if case.rain is None else 0.001,
    }
