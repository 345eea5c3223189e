"""Times the cases, set-up included, in child processes, and checks their accuracy.

Gerris is timed too if it is installed. Exits with 1 if a condition is missed.
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import field_cases
import gerris_peer
import moving_beds
import numpy as np
import reach_case
import sfincs_peer
import telemac_peer
from measure import top_speed

import cche2d

# Basilisk ran the dam this many times as fast as Gerris, on one machine.
BASILISK_OVER_GERRIS = 6.9

LEAST_OVER_SFINCS = {"reach": 40, "overbank": 25, "tide": 15, "rain": 3}
LEAST_OVER_GAIA = {"meander": 30, "graded meander": 40}


def rms_mm(run: dict[str, Any], other: Any) -> float:
    return float(1000 * np.sqrt(np.mean((np.array(run["result"]) - other) ** 2)))


def run_child(case: str, threads: int, build: str, *more: str) -> dict[str, Any]:
    """`build` is empty for the best one."""
    script = str(Path(__file__).with_name("measure.py"))
    text = subprocess.check_output(
        [sys.executable, script, case, f"--threads={threads}", *more],
        env={**os.environ, "CCHE2D_BUILD": build},
    )
    return dict(json.loads(text))


def speed_ratios(
    case: str, slow: tuple[int, str], fast: tuple[int, str], rounds: int
) -> list[float]:
    """Each kind is threads and a build. They take turns, since the machine drifts."""

    def seconds(kind: tuple[int, str]) -> float:
        return float(run_child(case, *kind, "--repeats=3")["seconds"])

    return [seconds(slow) / seconds(fast) for _ in range(rounds)]


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.missed = options, False

    def measure(self, case: str, threads: int = 1, *more: str) -> dict[str, Any]:
        run = run_child(case, threads, "", f"--repeats={self.options.repeats}", *more)
        print(
            f"{case} on {threads} × the best build: "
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

    def scale_up(self, case: str) -> None:
        """Two threads feel a shared machine's load most, so they get more rounds."""
        rounds = self.options.repeats
        threads = speed_ratios(case, (1, ""), (2, ""), 3 * rounds)
        builds = speed_ratios(case, (1, "baseline"), (1, ""), rounds)
        for name, ratios, least in [
            ("Two threads against one", threads, 1.6),
            ("Best build against baseline", builds, 1.7),
        ]:
            self.check(name, float(np.median(ratios)), least=least)
            print(f"    from {min(ratios):.2f} to {max(ratios):.2f}")

    def reach(self) -> None:
        short = self.measure("reach", 2, "--dt=5", "--repeats=1")
        run = self.measure("reach")
        self.compare("dt = 5 s", run, short["result"], 5)
        self.check("Top speed at the gauge times, m/s", top_speed(None), 3)
        if self.options.references:
            self.compare("TELEMAC", run, self.reference("reach-telemac.csv")[:, 1:], 20)
        self.race("reach", reach_case.CASE, run["seconds"], np.array(run["result"]))
        self.scale_up("reach")

    def race(
        self, name: str, case: field_cases.FieldCase, seconds: float, levels: Any
    ) -> None:
        if not self.options.sfincs:
            return
        peer_seconds, peer_levels = sfincs_peer.run(self.options.sfincs, case)
        count = min(len(levels), len(peer_levels))
        apart = rms_mm({"result": levels[:count]}, peer_levels[:count])
        print(f"  SFINCS: {peer_seconds:.1f} s, {apart:.0f} mm apart")
        # The machine's speed drifts, so ours is the mean of before and after.
        seconds = 0.5 * (seconds + self.measure(name)["seconds"])
        least = LEAST_OVER_SFINCS[name]
        self.check("Times faster than SFINCS", peer_seconds / seconds, least=least)

    def field(self, name: str) -> None:
        case = field_cases.CASES[name]
        short = self.measure(name, 1, f"--dt={case.short_step}", "--repeats=1")
        run = self.measure(name)
        right, found = np.array(short["result"]), np.array(run["result"])
        self.compare("short steps", {"result": found[:, :-1]}, right[:, :-1], 15)
        outflow_error = np.sqrt(np.mean((found - right)[:, -1] ** 2))
        peak = np.abs(right[:, -1]).max()
        self.check("Outflow's RMS error, % of its peak", 100 * outflow_error / peak, 2)
        self.race(name, case, run["seconds"], found[:, :-1])

    def dam(self) -> None:
        run = self.measure("dam")
        if self.options.references:
            self.compare("Basilisk", run, self.reference("dam-basilisk.csv")[:, 1], 15)
        if shutil.which("gerris2D"):
            seconds, depths = gerris_peer.run_dam()
            print(f"  Gerris: {seconds:.1f} s")
            self.compare("Gerris", run, depths, 15)
            ratio = seconds / BASILISK_OVER_GERRIS / run["seconds"]
            self.check("Times faster than Basilisk, by way of Gerris", ratio, least=3)
        self.scale_up("dam")

    def green_river(self) -> None:
        if not self.options.data:
            print("green_river needs --data.")
            return
        run = self.measure("green_river", 1, f"--data={self.options.data}")
        self.check("Seconds", run["seconds"], 2)
        self.check("Outflow's relative error", abs(run["result"]), 1e-3)

    def bend(self) -> None:
        self.check(
            "Sediment budget's relative error",
            abs(self.measure("bend")["result"]),
            1e-10,
        )

    def moving_bed(
        self, name: str, model: Callable[[], cche2d.Model], duration: float
    ) -> moving_beds.Run:
        """The run of median time, from steady flow."""
        runs = [
            moving_beds.timed(model(), duration) for _ in range(self.options.repeats)
        ]
        run = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
        print(f"{name}: {run.seconds:.2f} s, {run.steps} steps, {run.passes} passes")
        return run

    def check_bed(self, run: moving_beds.Run, fine: moving_beds.Run) -> None:
        self.check("From a tenth of the tolerance, % RMS", 100 * run.error(fine), 10)

    def meander(self) -> None:
        end = moving_beds.MEANDER_END
        for name, bed in zip(
            LEAST_OVER_GAIA, (moving_beds.SAND, moving_beds.GRADED_SAND)
        ):
            run = self.moving_bed(name, lambda: moving_beds.meander(bed), end)
            self.check_bed(
                run, moving_beds.timed(moving_beds.meander(bed, tolerance=0.002), end)
            )
            if self.options.telemac:
                seconds, change = telemac_peer.run(
                    self.options.telemac, graded=bed is moving_beds.GRADED_SAND
                )
                print(f"  TELEMAC with GAIA: {seconds:.1f} s")
                correlation = np.corrcoef(run.change.ravel(), change.ravel())[0, 1]
                self.check("Correlation with GAIA", correlation, least=0.95)
                self.check(
                    "Times faster than GAIA",
                    seconds / run.seconds,
                    least=LEAST_OVER_GAIA[name],
                )

    def years(self) -> None:
        river, year = moving_beds.gravel_river, moving_beds.YEAR
        fixed = self.moving_bed("a year, fixed bed", lambda: river(None), year)
        one = self.moving_bed("a year", lambda: river(moving_beds.GRAVEL), year)
        self.check("Times the fixed bed", one.seconds / fixed.seconds, 8)
        self.check_bed(
            one, moving_beds.timed(river(moving_beds.GRAVEL, tolerance=0.002), year)
        )
        ten = self.moving_bed(
            "ten years", lambda: river(moving_beds.GRAVEL, 10), 10 * year
        )
        self.check("Times one year", ten.seconds / one.seconds, 12)
        self.moving_bed(
            "a year, 0.3 mm sand", lambda: river(moving_beds.FINE_SAND), year
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    cases = [
        "reach",
        *field_cases.CASES,
        "dam",
        "green_river",
        "bend",
        "meander",
        "years",
    ]
    parser.add_argument("cases", nargs="*", default=cases)
    parser.add_argument("--sfincs", type=Path, help="a SFINCS binary to time")
    parser.add_argument("--telemac", type=Path, help="a TELEMAC installation to time")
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
        if case in field_cases.CASES:
            bench.field(case)
        else:
            getattr(bench, case)()
    return int(bench.missed)


if __name__ == "__main__":
    sys.exit(main())
