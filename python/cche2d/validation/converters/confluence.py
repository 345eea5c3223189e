"""Weber's confluence, from the figures that a page of REEF3D quotes."""

from __future__ import annotations

from pathlib import Path

from ..originals.repositories import REEF3D
from ..originals.tables import Parts, made_from
from ..originals.text import find_columns


@made_from(REEF3D / "tools/weber_junction/README.md")
def summary(page: Path) -> Parts:
    flows = find_columns(page, r"RUN<n> q\* [^(]*\(Qm <n>, Qb <n>\)")
    depths = {run: depth for depth, run in find_columns(page, r"<n> m\s+\(RUN<n>\)").T}
    # Each of the page's tables repeats the measured rise and lowest depth.
    rows = find_columns(page, r"^\| RUN<n> measured \| \| <n> %[^|]*\| <n> \|").T
    rise_percent = {run: rise for run, rise, _ in rows}
    lowest = {run: ratio for run, _, ratio in rows}
    for run, main, branch in flows.T:
        yield {
            "run": run,
            "main_discharge_m3_s": main,
            "branch_discharge_m3_s": branch,
            "downstream_depth_m": depths[run],
            "upstream_depth_ratio": 1 + rise_percent[run] / 100,
            "minimum_depth_ratio": lowest[run],
        }
