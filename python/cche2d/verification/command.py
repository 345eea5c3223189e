"""cche2d verify: runs cases, prints their checks and draws them."""

from __future__ import annotations

import time
from importlib.util import find_spec
from pathlib import Path
from typing import Sequence

from .._support.arguments import check_cases
from .._support.files import replacing, writing
from ..errors import SolverError
from . import CASES
from .results import Result


def main(names: Sequence[str], output: Path) -> int:
    """Returns 1 if any case misses a limit."""
    check_cases(names, CASES)
    can_draw = find_spec("matplotlib") is not None
    if can_draw:
        with writing(output):
            output.mkdir(parents=True, exist_ok=True)

    missed = []
    for name in names or CASES:
        start = time.perf_counter()
        try:
            result = CASES[name]()
        except SolverError as error:
            print(f"{name}\n  MISSED: {error}")
            missed.append(name)
            continue
        print(f"{name} ({time.perf_counter() - start:.1f} s)")
        for check in result.checks:
            limit = f"{'>=' if check.at_least else '<='} {check.limit:g}"
            verdict = "ok" if check.passed else "MISSED"
            print(
                f"  {check.name:36}{check.value:10.3g}  {limit:10}{verdict}", flush=True
            )
        missed += [] if result.passed else [name]
        if can_draw:
            _draw(name, result, output / f"{name}.png")

    print(f"Plots are in {output}" if can_draw else "Plots need matplotlib.")
    print(
        f"Missed: {', '.join(missed)}" if missed else "Every case is within its limits."
    )
    return 1 if missed else 0


def _draw(name: str, result: Result, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    axes.set(title=name, xlabel=result.axes[0], ylabel=result.axes[1])
    for curve in result.curves:
        style = "k-" if curve.exact else ".-"
        axes.plot(curve.x, curve.y, style, ms=3, lw=1, label=curve.label or "cche2d")
    if result.map is None:
        axes.legend()
    else:
        filled = axes.contourf(*result.map, levels=20)
        figure.colorbar(filled, label=result.axes[1], location="bottom", shrink=0.6)
        axes.set(aspect="equal", ylabel="y (m)")
    with replacing(path) as draft:
        figure.savefig(draft, dpi=110)
