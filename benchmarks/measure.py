"""Times one case in this process, and prints the figures as JSON."""

from __future__ import annotations

import argparse
import dataclasses
import json
import statistics
import time
from pathlib import Path
from typing import Any

import bend_case
import dam_case
import field_cases
import reach_case

import cche2d

Outcome = tuple[cche2d.Model, Any]


def reach(options: argparse.Namespace) -> Outcome:
    model, gauges = reach_case.model(options.dt, options.threads), []
    for until in reach_case.GAUGE_TIMES:
        model.run(until)
        gauges.append(
            model.sample("surface", reach_case.GAUGE_X, reach_case.GAUGE_Y).tolist()
        )
    return model, gauges


def dam(options: argparse.Namespace) -> Outcome:
    model, middle = dam_case.model(options.threads), dam_case.SIZE / 2
    model.run(dam_case.END)
    return model, model.sample("depth", middle + dam_case.RADII, middle).tolist()


def field(options: argparse.Namespace) -> Outcome:
    case = field_cases.CASES[options.case]
    model = case.model(dt=options.dt, threads=options.threads)
    return model, case.record(model).tolist()


def green_river(options: argparse.Namespace) -> Outcome:
    mesh = cche2d.read_mesh(options.data / "green-river/grid.csv")
    ends = [cche2d.Discharge("west", 241), cche2d.Stage("east", 447.1)]
    model = cche2d.Model(mesh, surface=447.1, boundaries=ends, threads=options.threads)
    model.run_to_steady()
    return model, model.discharge("east") / 241 + 1


def bend(options: argparse.Namespace) -> Outcome:
    with bend_case.steady_flow(options.threads) as flow:
        model = flow.copy(sediment=bend_case.SAND)
    model.run(model.time + 6 * 3600)
    budget = model.budget("sediment")
    return model, budget.error / budget.inflow


def top_speed(threads: int | None) -> float:
    """Of the reach at any gauge time. It has a run of its own, which is not timed."""
    speeds = []
    with reach_case.model(None, threads) as model:
        for until in reach_case.GAUGE_TIMES:
            model.run(until)
            speeds.append(float(model.get_field("speed").max()))
    return max(speeds)


def memory(entry: str = "VmHWM") -> int:
    """The peak in bytes, or another entry of Linux's table; 0 on other systems."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return sum(1024 * int(line.split()[1]) for line in lines if line.startswith(entry))


def main() -> None:
    cases = {case.__name__: case for case in (reach, dam, green_river, bend)}
    cases.update(dict.fromkeys(field_cases.CASES, field))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=cases)
    for name, kind in ("threads", int), ("repeats", int), ("dt", float), ("data", Path):
        parser.add_argument(f"--{name}", type=kind)
    options, times = parser.parse_args(), []
    for _ in range(options.repeats or 1):
        start = time.perf_counter()
        model, result = cases[options.case](options)
        times.append(time.perf_counter() - start)
        with model:
            figures = dataclasses.asdict(model.statistics)
            figures.update(nodes=model.mesh.x.size)
    print(
        json.dumps(
            {
                **figures,
                "seconds": statistics.median(times),
                "peak": memory(),
                "result": result,
            }
        )
    )


if __name__ == "__main__":
    main()
