"""Cost against the size of the mesh, the wrapper's overheads, and busy cores."""

from __future__ import annotations

import os
import subprocess
import sys
import timeit
from statistics import median

import reach_case
from measure import memory

import cche2d


def refine() -> None:
    """The reach on ever finer meshes, at the same Courant number."""
    for factor in 1, 2.5, 8:
        cells, before = (int(800 * factor), int(80 * factor)), memory("VmRSS")
        with reach_case.model(60 / factor, 1, cells) as model:
            model.step(2)
            seconds, work = timeit.timeit(model.step, number=10) / 10, model.statistics
            nodes = model.mesh.x.size
            print(
                f"{nodes:9,} nodes: {1e9 * seconds / nodes:.0f} ns a node-step, "
                f"{work.surface_iterations / work.passes:.2f} surface iterations a pass"
            )
    print(f"Peak memory of the last: {(memory() - before) / nodes:.0f} B a node")


def overheads() -> None:
    code = "import numpy, timeit; print(timeit.timeit('import cche2d', number=1))"
    runs = (subprocess.check_output([sys.executable, "-c", code]) for _ in range(5))
    print(f"import cche2d beyond numpy: {1e3 * min(map(float, runs)):.0f} ms")
    model = cche2d.Model(cche2d.Mesh.rectangle(1, 1, (1, 1)))
    print(
        f"step(0): {100 * timeit.timeit(lambda: model.step(0), number=10_000):.0f} µs"
    )


def automatic_threads(state: str) -> None:
    def seconds(threads: int | None, cells: tuple[int, int]) -> float:
        with reach_case.model(10, threads, cells) as model:
            return timeit.timeit(model.step, number=2_000_000 // model.mesh.x.size)

    # The two are timed in turn, so that the machine's own drift cancels.
    for cells in (100, 20), (200, 30), (300, 40), (400, 60), (800, 80):
        ratio = median(seconds(None, cells) / seconds(1, cells) for _ in range(7))
        print(f"{cells} cells, {state} cores: automatic threads over one, {ratio:.2f}")


if __name__ == "__main__":
    refine()
    overheads()
    automatic_threads("idle")
    spin = [sys.executable, "-c", "while True: pass"]
    rivals = [subprocess.Popen(spin) for _ in range(os.cpu_count() or 1)]
    try:
        automatic_threads("busy")
    finally:
        for rival in rivals:
            rival.kill()
