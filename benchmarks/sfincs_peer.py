"""Runs the reach in a SFINCS 2.4 binary, on one thread, with advection on."""

from __future__ import annotations

import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import reach_case as case

_SPACING = case.LENGTH / case.CELLS[0]

_SETTINGS = {
    "mmax": case.CELLS[0],
    "nmax": case.CELLS[1],
    "dx": _SPACING,
    "dy": _SPACING,
    "tref": "20000101 000000",
    "tstart": "20000101 000000",
    "tstop": "20000101 030000",
    "dthisout": case.GAUGE_TIMES.step,
    "dtout": 0,
    "dtmaxout": 0,
    "inputformat": "asc",
    "outputformat": "asc",
    "manning": case.MANNING,
    "advection": 1,
    "alpha": 0.5,
    "coriolis": 0,
    **{f"{kind}file": kind for kind in "dep msk ini bnd bzs src dis obs".split()},
}


def run_reach(binary: Path) -> tuple[float, case.Array]:
    """Returns the seconds taken, and the gauges' levels by time."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_input(folder)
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


def _write_input(folder: Path) -> None:
    x, y = np.meshgrid(*((np.arange(count) + 0.5) * _SPACING for count in case.CELLS))
    bed = case.bed(x, y)
    mask = np.ones(x.shape, dtype=int)
    mask[:, -1] = 2  # cells that hold the outlet's level

    # SFINCS takes inflow as point sources, here shared by depth^(5/3).
    conveyance = np.maximum(case.first_surface(x, y) - bed, 0)[:, 0] ** (5 / 3)
    wet = conveyance > 0
    inflow = np.outer(case.FLOOD, conveyance[wet] / conveyance.sum())

    end = case.FLOOD_TIMES[-1]
    tables = {
        "dep": bed,
        "src": np.column_stack([x[wet, 0], y[wet, 0]]),
        "dis": np.column_stack([case.FLOOD_TIMES, inflow]),
        "bnd": np.array([[case.LENGTH, case.WIDTH / 2]]),
        "bzs": np.array([[0, case.OUTLET_STAGE], [end, case.OUTLET_STAGE]]),
        "obs": np.array([[gauge, case.GAUGE_Y] for gauge in case.GAUGE_X]),
    }
    for name, table in tables.items():
        np.savetxt(folder / name, table, fmt="%.6f")
    np.savetxt(folder / "msk", mask, fmt="%d")
    np.maximum(case.first_surface(x, y), bed).T.astype("f4").tofile(folder / "ini")
    lines = (f"{key} = {value}\n" for key, value in _SETTINGS.items())
    (folder / "sfincs.inp").write_text("".join(lines), encoding="ascii")
