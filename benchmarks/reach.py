"""The reach benchmark: a slow flood down 4 km of meandering river, on one thread.

Checks the accuracy of the default numerics, and times them against SFINCS when
given its binary. Exits with 1 if a condition is missed.
"""

from __future__ import annotations

import argparse
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import reach_case as case
import sfincs_peer
from numpy.typing import NDArray

import cche2d


@dataclass
class Run:
    seconds: float
    gauges: NDArray[np.float64]
    top_speed: float
    statistics: cche2d.Statistics


def run_cche2d(dt: float | None, threads: int | None) -> Run:
    """Times the set-up, the steps and the gauges; the search for speed is extra."""
    start, extra, top_speed, gauges = time.perf_counter(), 0.0, 0.0, []
    with case.model(dt, threads) as model:
        for until in case.GAUGE_TIMES:
            model.run(until)
            gauges.append(model.sample("surface", case.GAUGE_X, case.GAUGE_Y))
            before = time.perf_counter()
            top_speed = max(top_speed, float(model.get_field("speed").max()))
            extra += time.perf_counter() - before
        seconds = time.perf_counter() - start - extra
        return Run(seconds, np.array(gauges), top_speed, model.statistics)


def rms_mm(a: NDArray[np.float64], b: NDArray[np.float64]) -> float:
    return 1000 * float(np.sqrt(np.mean((a - b) ** 2)))


def report(name: str, value: float, limit: float, at_least: bool = False) -> bool:
    met = value >= limit if at_least else value <= limit
    bound = "at least" if at_least else "at most"
    print(f"{name:44}{value:8.2f}   {bound} {limit:g}   {'ok' if met else 'MISSED'}")
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--telemac", type=Path, help="CSV: time and 3 gauge levels")
    parser.add_argument("--sfincs", type=Path, help="a SFINCS binary to time")
    parser.add_argument("--repeats", type=int, default=3, help="the median counts")
    options = parser.parse_args()

    runs = [run_cche2d(None, 1) for _ in range(options.repeats)]
    run = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
    build = Path(cche2d.library_path()).parent.name
    print(f"cche2d ({build}): {run.seconds:.2f} s, {run.statistics}")

    short_steps = rms_mm(run.gauges, run_cche2d(5, None).gauges)
    met = [
        report("Gauges against the run at dt = 5 s, RMS mm", short_steps, 5),
        report("Top speed at the gauge times, m/s", run.top_speed, 3),
    ]
    if options.telemac:
        levels = np.loadtxt(options.telemac, delimiter=",", skiprows=1)[:, 1:]
        difference = rms_mm(run.gauges, levels)
        met.append(report("Gauges against TELEMAC, RMS mm", difference, 20))
    if options.sfincs:
        seconds, levels = sfincs_peer.run_reach(options.sfincs)
        difference = rms_mm(run.gauges, levels)
        print(f"SFINCS: {seconds:.1f} s, gauges {difference:.0f} mm RMS from cche2d's")
        met.append(report("Times faster than SFINCS", seconds / run.seconds, 10, True))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
