"""The cost of a step with bed load and suspension, over that of the flow alone."""

from __future__ import annotations

import time

import bend_case

import cche2d


def seconds_per_step(model: cche2d.Model, steps: int = 100) -> float:
    with model:
        model.step(5)
        start = time.perf_counter()
        model.step(steps)
        return (time.perf_counter() - start) / steps


def ratio(dt: float | None, repeats: int = 5) -> float:
    """The two are timed in turn, and the fastest of each counts."""
    with bend_case.steady_flow(threads=1) as flow:
        times = [
            [seconds_per_step(flow.copy(dt=dt, sediment=bed)) for bed in beds]
            for beds in [(None, bend_case.SAND)] * repeats
        ]
    return min(both for _, both in times) / min(alone for alone, _ in times)


if __name__ == "__main__":
    for step in None, 2, 10:
        print(f"dt = {step}: {ratio(step):.2f} times the cost of the flow alone")
