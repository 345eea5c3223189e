"""The cost of a step with a moving bed, over that of the flow alone."""

from __future__ import annotations

import time

import bend_case
import numpy as np

import cche2d


def seconds_per_step(model: cche2d.Model, steps: int = 60) -> float:
    with model:
        model.step(5)
        start = time.perf_counter()
        model.step(steps)
        return (time.perf_counter() - start) / steps


def ratios(beds: list[cche2d.Sediment], dt: float | None) -> list[float]:
    """They are timed in turn, and the fastest of five runs of each counts."""
    with bend_case.steady_flow(threads=1) as flow:
        times = [
            [seconds_per_step(flow.copy(dt=dt, sediment=bed)) for bed in (None, *beds)]
            for _ in range(5)
        ]
    alone, *others = np.min(times, axis=0)
    return [other / alone for other in others]


def graded(classes: int) -> cche2d.Sediment:
    sizes, fractions = np.geomspace(2e-4, 5e-4, classes), [1 / classes] * classes
    return cche2d.Sediment.graded(
        sizes, fractions, suspended=True, morphological_factor=10
    )


if __name__ == "__main__":
    for step in None, 2, 10:
        print(f"One size, dt = {step}: {ratios([bend_case.SAND], step)[0]:.2f}")
    counts = 2, 4, 8, 16
    for count, ratio in zip(counts, ratios([graded(count) for count in counts], 10)):
        print(
            f"{count} classes: {ratio:.2f}, or {(ratio - 1) / count:.2f} more for each"
        )
