"""Times four cases, set-up included, in child processes, and checks their accuracy.

Gerris is timed too if it is installed. Exits with 1 if a condition is missed.
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import gerris_peer
import numpy as np
import sfincs_peer
from measure import top_speed

import cche2d

# Basilisk ran the dam this many times as fast as Gerris, on one machine.
BASILISK_OVER_GERRIS = 6.9


def rms_mm(run: dict[str, Any], other: Any) -> float:
    return float(1000 * np.sqrt(np.mean((np.array(run["result"]) - other) ** 2)))


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.missed = options, False

    def measure(
        self, case: str, threads: int = 1, build: str = "", *more: str
    ) -> dict[str, Any]:
        command = [sys.executable, str(Path(__file__).with_name("measure.py")), case]
        command += [f"--threads={threads}", f"--repeats={self.options.repeats}", *more]
        text = subprocess.check_output(
            command, env={**os.environ, "CCHE2D_BUILD": build}
        )
        run = dict(json.loads(text))
        print(
            f"{case} on {threads} × {build or 'the best build'}: "
            f"{run['seconds']:.2f} s, {run['steps']} steps, {run['passes']} passes, "
            f"{run['momentum_iterations']} + {run['surface_iterations']} iterations, "
            f"{1e9 * run['seconds'] / run['steps'] / run['nodes']:.0f} ns a node-step, "
            f"peak {run['peak'] / 1e6:.0f} MB"
        )
        return run

    def check(
        self, name: str, value: float, most: float = np.inf, least: float = -np.inf
    ) -> None:
        bound = f"at most {most:g}" if most < np.inf else f"at least {least:g}"
        met = least <= value <= most
        print(
            f"  {name:42}{value:9.3g}   {bound:16}{'ok' if met else 'MISSED'}",
            flush=True,
        )
        self.missed |= not met

    def compare(self, name: str, run: dict[str, Any], other: Any, most: float) -> None:
        self.check(f"Against {name}, RMS mm", rms_mm(run, other), most)

    def reference(self, name: str) -> Any:
        return np.loadtxt(self.options.references / name, delimiter=",", skiprows=1)

    def scale_up(self, case: str, run: dict[str, Any]) -> None:
        two = self.measure(case, 2)
        self.check(
            "Two threads against one", run["seconds"] / two["seconds"], least=1.6
        )
        baseline = self.measure(case, 1, "baseline")
        self.check(
            "Best build against baseline",
            baseline["seconds"] / run["seconds"],
            least=1.7,
        )

    def reach(self) -> None:
        short = self.measure("reach", 2, "", "--dt=5", "--repeats=1")
        run = self.measure("reach")
        self.compare("dt = 5 s", run, short["result"], 5)
        self.check("Top speed at the gauge times, m/s", top_speed(None), 3)
        if self.options.references:
            self.compare("TELEMAC", run, self.reference("reach-telemac.csv")[:, 1:], 20)
        if self.options.sfincs:
            seconds, levels = sfincs_peer.run_reach(self.options.sfincs)
            print(f"  SFINCS: {seconds:.1f} s, {rms_mm(run, levels):.0f} mm apart")
            self.check("Times faster than SFINCS", seconds / run["seconds"], least=40)
        self.scale_up("reach", run)

    def dam(self) -> None:
        run = self.measure("dam")
        if self.options.references:
            self.compare("Basilisk", run, self.reference("dam-basilisk.csv")[:, 1], 15)
        if shutil.which("gerris2D"):
            seconds, depths = gerris_peer.run_dam()
            print(f"  Gerris: {seconds:.1f} s")
            self.compare("Gerris", run, depths, 15)
            ratio = seconds / BASILISK_OVER_GERRIS / run["seconds"]
            self.check("Times faster than Basilisk, by way of Gerris", ratio, least=2)
        self.scale_up("dam", run)

    def green_river(self) -> None:
        if not self.options.data:
            print("green_river needs --data.")
            return
        run = self.measure("green_river", 1, "", f"--data={self.options.data}")
        self.check("Seconds", run["seconds"], 2)
        self.check("Outflow's relative error", abs(run["result"]), 1e-3)

    def bend(self) -> None:
        self.check(
            "Sediment budget's relative error",
            abs(self.measure("bend")["result"]),
            1e-10,
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", nargs="*", default=["reach", "dam", "green_river", "bend"]
    )
    parser.add_argument("--sfincs", type=Path, help="a SFINCS binary to time")
    parser.add_argument(
        "--references", type=Path, help="holds reach-telemac.csv and dam-basilisk.csv"
    )
    parser.add_argument(
        "--data", default=os.environ.get("CCHE2D_LAB_DATA"), help="holds green-river"
    )
    parser.add_argument("--repeats", type=int, default=5, help="the median counts")
    bench = Bench(parser.parse_args())
    print(f"cche2d {cche2d.version()}, {Path(cche2d.library_path()).parent.name}")
    for case in bench.options.cases:
        getattr(bench, case)()
    return int(bench.missed)


if __name__ == "__main__":
    sys.exit(main())
