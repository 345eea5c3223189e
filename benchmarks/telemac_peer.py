"""Runs the meander in TELEMAC-2D 9.0 with GAIA, on one thread."""

from __future__ import annotations

import os
import subprocess
import tempfile
import time
from pathlib import Path

import moving_beds
import numpy as np
import selafin
from field_cases import Array

import cche2d

_STEP = 6.0  # s; it fails at 10
_MORPHOLOGICAL_FACTOR = 20
_SPIN_UP = 3 * 3600.0

# TELEMAC's marks for the depth, the two velocities and the bed at a boundary.
# The inlet's bed is held, so that bed load enters in equilibrium.
_WALL, _INLET, _OUTLET = (2, 2, 2, 2), (4, 5, 5, 5), (5, 4, 4, 4)

_MESH_FILES = {"GEOMETRY FILE": "mesh.slf", "BOUNDARY CONDITIONS FILE": "rim.cli"}


def run(installation: Path, graded: bool) -> tuple[float, Array]:
    """Returns the seconds taken from steady flow, and the bed's change by node.

    `installation` is the prefix that holds conda-forge's `opentelemac`.
    """
    prefix, mesh = installation.resolve(), moving_beds.meander_mesh()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_mesh(folder, mesh)
        _write_steering(folder / "gaia.cas", _sediment(graded))
        _solve(prefix, folder / "steady", _steady_flow())
        seconds = _solve(prefix, folder / "moving", _moving_bed())
        bed = selafin.last_field(folder / "moving" / "T2DRES")
        return seconds, bed.reshape(mesh.x.shape) - mesh.bed


def _solve(prefix: Path, work: Path, settings: dict[str, object]) -> float:
    """Has TELEMAC lay out the folder `work`, and times the solver in it."""
    home = prefix / "opentelemac"
    build, script = home / "builds/gnu.shared", home / "scripts/python3/telemac2d.py"
    environment = os.environ | {
        "HOMETEL": str(home),
        "SYSTELCFG": str(home / "configs/systel.debian.cfg"),
        "USETELCFG": build.name,
        "PATH": f"{prefix / 'bin'}:{os.environ['PATH']}",
        "PYTHONPATH": str(script.parent),
        "LD_LIBRARY_PATH": f"{build / 'lib'}:{prefix / 'lib'}",
        "OMP_NUM_THREADS": "1",
    }

    def call(folder: Path, *command: str | Path) -> None:
        done = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(f"TELEMAC failed:\n{done.stdout[-2000:]}{done.stderr}")

    steering = work.with_suffix(".cas")
    _write_steering(steering, settings)
    call(work.parent, prefix / "bin/python", script, steering, "--split", "-w", work)
    start = time.perf_counter()
    call(work, build / "bin/telemac2d")
    return time.perf_counter() - start


def _write_mesh(folder: Path, mesh: cche2d.Mesh) -> None:
    nodes = np.arange(mesh.x.size).reshape(mesh.x.shape)
    a, b, c, d = nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]
    triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    rim = np.r_[nodes[0, :-1], nodes[:-1, -1], nodes[-1, :0:-1], nodes[:0:-1, 0]]
    selafin.write_mesh(folder / "mesh.slf", mesh.x, mesh.y, mesh.bed, triangles, rim)

    marks = np.full((*nodes.shape, 4), _WALL)
    marks[:, 0], marks[:, -1] = _INLET, _OUTLET
    table = np.column_stack(
        [marks.reshape(-1, 4)[rim], rim + 1, range(1, rim.size + 1)]
    )
    np.savetxt(folder / "rim.cli", table, fmt="%d %d %d 0 0 0 0 %d 0 0 0 %d %d")


def _write_steering(path: Path, settings: dict[str, object]) -> None:
    def text(value: object) -> str:
        return ";".join(map(str, value)) if isinstance(value, list) else str(value)

    lines = (f"{key} = {text(value)}\n" for key, value in settings.items())
    path.write_text("".join(lines), encoding="ascii")


def _flow(duration: float) -> dict[str, object]:
    steps = round(duration / _STEP)
    return _MESH_FILES | {
        "RESULTS FILE": "flow.slf",
        "RESULTS FILE FORMAT": "SERAFIND",
        "TIME STEP": _STEP,
        "NUMBER OF TIME STEPS": steps,
        "GRAPHIC PRINTOUT PERIOD": steps,
        "LISTING PRINTOUT PERIOD": steps,
        # By open boundary: the outlet, then the inlet.
        "PRESCRIBED ELEVATIONS": [moving_beds.MEANDER_DEPTH, 0],
        "PRESCRIBED FLOWRATES": [0, moving_beds.MEANDER_DISCHARGE],
        "LAW OF BOTTOM FRICTION": 4,  # Manning
        "FRICTION COEFFICIENT": moving_beds.MEANDER_MANNING,
        "VELOCITY DIFFUSIVITY": 0.015,
        "TREATMENT OF THE LINEAR SYSTEM": 2,  # the wave equation
        "SCHEME FOR ADVECTION OF VELOCITIES": 1,  # characteristics
        "IMPLICITATION FOR DEPTH": 1,  # with the default, the flow does not settle
        "IMPLICITATION FOR VELOCITY": 1,
        "FREE SURFACE GRADIENT COMPATIBILITY": 0.9,  # damps wiggles at the inlet
        "SOLVER": 1,  # conjugate gradients
    }


def _steady_flow() -> dict[str, object]:
    return _flow(_SPIN_UP) | {
        "INITIAL CONDITIONS": "'CONSTANT DEPTH'",
        "INITIAL DEPTH": moving_beds.MEANDER_DEPTH,
        "VARIABLES FOR GRAPHIC PRINTOUTS": "'U,V,H,B'",
    }


def _moving_bed() -> dict[str, object]:
    return _flow(moving_beds.MEANDER_END / _MORPHOLOGICAL_FACTOR) | {
        "PREVIOUS COMPUTATION FILE": "'steady/T2DRES'",
        "PREVIOUS COMPUTATION FILE FORMAT": "SERAFIND",
        "INITIAL TIME SET TO ZERO": "YES",
        "COUPLING WITH": "GAIA",
        "GAIA STEERING FILE": "gaia.cas",
        "VARIABLES FOR GRAPHIC PRINTOUTS": "B",  # the bed
    }


def _sediment(graded: bool) -> dict[str, object]:
    sizes = moving_beds.SIZES if graded else [moving_beds.SIZE]
    sorting = {
        "CLASSES INITIAL FRACTION": moving_beds.FRACTIONS,
        "HIDING FACTOR FORMULA": 1,  # Egiazaroff
        "ACTIVE LAYER THICKNESS": moving_beds.ACTIVE_LAYER,
    }
    return {
        **_MESH_FILES,
        **(sorting if graded else {}),
        "RESULTS FILE": "bed.slf",
        "MORPHOLOGICAL FACTOR": _MORPHOLOGICAL_FACTOR,
        "CLASSES TYPE OF SEDIMENT": ["NCO"] * len(sizes),  # not cohesive
        "CLASSES SEDIMENT DIAMETERS": sizes,
        "CLASSES SEDIMENT DENSITY": [2650] * len(sizes),
        "CLASSES SHIELDS PARAMETERS": [0.047] * len(sizes),
        "LAYERS NON COHESIVE BED POROSITY": 0.4,
        "BED LOAD FOR ALL SANDS": "YES",
        "BED-LOAD TRANSPORT FORMULA FOR ALL SANDS": 1,  # Meyer-Peter and Müller
        "SKIN FRICTION CORRECTION": 0,
        "SECONDARY CURRENTS": "YES",
        "FORMULA FOR DEVIATION": 2,  # Talmon
        "PARAMETER FOR DEVIATION": 1.7,
    }
