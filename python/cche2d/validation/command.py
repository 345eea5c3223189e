"""cche2d validate: runs cases as tuned, untuned and on a finer mesh, and reports."""

from __future__ import annotations

import time
from pathlib import Path
from typing import Sequence

from .._support.arguments import check_cases
from .._support.extras import require
from ..errors import Error, InputError
from ..results.frames import claim
from . import CASES, report
from .observations import NoTerrain, Observations
from .records import Case


def main(names: Sequence[str], data: Path | None, output: Path, quick: bool) -> int:
    """Returns 1 if any case fails, or misses a limit."""
    check_cases(names, CASES)
    for name in names:
        if data and not (data / CASES[name].folder).is_dir():
            raise InputError(f"{name} needs the folder {data / CASES[name].folder}.")
    if data and not any((data / case.folder).is_dir() for case in CASES.values()):
        raise InputError(f"{data} holds no case's folder, such as yen-lee-bend.")
    require("matplotlib", "The validation report")
    claim(output, overwrite=True)

    sections: list[report.Section] = []
    for name in dict.fromkeys(names or CASES):
        folder = data / CASES[name].folder if data else None
        has_data = folder is not None and folder.is_dir()
        observations = Observations(folder if has_data else None)
        sections.append(_run(name, CASES[name], observations, quick or not has_data))
        print(_summary(sections[-1]), flush=True)
        output.write_text(report.page(sections), encoding="utf-8")

    missed = [section.name for section in sections if section.missed]
    print(f"Wrote {output}" + f". Missed: {', '.join(missed)}" * bool(missed))
    return 1 if missed else 0


def _run(name: str, case: Case, data: Observations, quick: bool) -> report.Section:
    variants = {"Tuned" if case.tuned else "Untuned": (1, case.tuned)}
    if not quick:
        variants.update({"Untuned": (1, {}), "Cells halved": (2, case.tuned)})
    section = report.Section(name, case, is_measured=data.folder is not None)
    for label, (refinement, parameters) in variants.items():
        start = time.perf_counter()
        try:
            outcome = case.run(data, refinement, **parameters)
        except Error as error:
            section.problem, section.failed = str(error), not isinstance(
                error, NoTerrain
            )
            break
        section.add(label, outcome, time.perf_counter() - start)
    return section


def _summary(section: report.Section) -> str:
    lines = [f"{section.name}: {section.verdict}"]
    lines += [f"  {section.problem}"] * bool(section.problem)
    if section.runs:
        width = max(len(row[0]) for row in section.table())
        for label, *cells in section.table():
            lines.append(
                f"  {label:{width}}" + "".join(f" {cell:>16}" for cell in cells)
            )
    return "\n".join(lines)
