"""Each main kernel's share of the time and of the memory bandwidth, by Linux's perf."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np

import cche2d

CELLS, STEPS, SAMPLES_A_SECOND = 1000, 40, 2000

# The fields that a kernel reads or writes in all its runs of one pass.
FIELDS = {
    "ProvisionalVelocity": 2 * 18,
    "SurfaceSlope": 2 * 10,
    "ProvisionalFlux": 2 * 9,
    "FluxLinks": 2 * 7,
    "EdgeFluxes_Correction": 2 * 13,
    "HigherOrder": 4 * 4,
    "SkewDiffusion": 4 * 10,
    "NodeForces": 24,
}

FLOOD = f"""
import cche2d
mesh = cche2d.Mesh.rectangle(4e3, 4e3, ({CELLS}, {CELLS}), lambda x, y: -1e-4 * x)
ends = [cche2d.Discharge("west", 4e3), cche2d.Stage("east", 2)]
model = cche2d.Model(mesh, surface=2, boundaries=ends, dt=20, threads=1)
model.step({STEPS})
print(model.statistics.passes)
"""


def bandwidth() -> float:
    """Of c = a + b on arrays far larger than the caches (B/s)."""
    a, b, c = np.ones((3, 30_000_000))
    return float(3 * a.nbytes / min(timeit.repeat(lambda: np.add(a, b, c), number=1)))


def profile() -> tuple[int, str]:
    """The passes, and perf's report. It finds the symbols beside the library."""
    library = Path(cche2d.library_path())
    published = Path(__file__).parents[1] / "artifacts/publish" / library.parent.name
    symbols = Path(shutil.copy(published / "Cche2d.Native.so.dbg", library.parent))
    record = f"perf record -o perf.data -q -e cpu-clock -F {SAMPLES_A_SECOND}".split()
    report = "perf report -i perf.data --stdio --no-demangle -n --sort symbol".split()
    with tempfile.TemporaryDirectory() as folder:
        passes = subprocess.check_output(
            [*record, sys.executable, "-c", FLOOD], cwd=folder
        )
        text = subprocess.check_output(report, cwd=folder, text=True)
    symbols.unlink()
    return int(passes), text


if __name__ == "__main__":
    limit, (passes, report) = bandwidth(), profile()
    print(f"Bandwidth {limit / 1e9:.0f} GB/s")
    for kernel, fields in FIELDS.items():
        found = re.findall(
            rf"([\d.]+)% +(\d+) .*Sweep__(?:Apply|Total).*{kernel}", report
        )
        share, samples = np.array(found, float).sum(axis=0)
        rate = 8 * fields * CELLS**2 * passes / (samples / SAMPLES_A_SECOND)
        print(f"{kernel:28}{share:5.1f} % of the time, at {rate / limit:.0%} of it")
