"""cche2d run: a case file from its start, or from its checkpoint, to its end."""

from __future__ import annotations

import contextlib
import sys
import time
from pathlib import Path
from typing import Any

from .._core import stepping, summaries
from .._support.progress import progress_bar, wants_progress
from ..errors import InputError
from ..model import Model, load, open_case
from ..results.netcdf import ResultFile

# The least wall time from one checkpoint to the next (s).
_CHECKPOINT_INTERVAL = 30


def main(
    case: Path,
    output: Path | None,
    until: float | None,
    resume: bool,
    overwrite: bool,
    quiet: bool,
) -> int:
    began, model = time.perf_counter(), open_case(case)
    settings = model._handle.settings()
    plan = settings.get("run") or {}
    until = plan.get("until") if until is None else until
    if until is None and not plan.get("steady"):
        raise InputError(
            f"{case}: give until or steady = true under [run], or --until."
        )
    has_gauges = bool(settings.get("monitors") or settings.get("structures"))
    files = _files(case, plan, output, has_gauges)
    for path in [] if resume or overwrite else filter(Path.exists, files.values()):
        raise InputError(f"{path} exists. Give --resume to go on, or --overwrite.")
    if resume:
        model.close()
        model = load(files["checkpoint"])
    progress = not quiet and wants_progress(None, sys.stderr.isatty())
    stepping.output_times(model.time, until or model.time, plan.get("every"))
    results = ResultFile(files["output"], model, plan.get("fields"), overwrite, resume)
    try:
        with contextlib.closing(results):
            if plan.get("steady") and model.time == 0:
                model.spin_up(progress=progress)
            _run(
                model,
                until or 0,
                plan.get("every"),
                results,
                files["checkpoint"],
                progress,
            )
    finally:
        model.save(files["checkpoint"])
        if "gauges" in files:
            model.write_gauges(files["gauges"], overwrite=True)
    if not quiet:
        took = ("Wall time", f"{time.perf_counter() - began:.1f} s")
        wrote = ("Wrote", ", ".join(map(str, files.values())))
        print(summaries.to_text([*summaries.of_model(model), took, wrote]))
    return 0


def _files(
    case: Path, plan: dict[str, Any], output: Path | None, has_gauges: bool
) -> dict[str, Path]:
    defaults = {"output": ".nc", "checkpoint": ".cche2d", "gauges": "-gauges.csv"}
    files = {
        key: case.parent / (plan.get(key) or case.stem + ending)
        for key, ending in defaults.items()
        if key != "gauges" or has_gauges
    }
    files["output"] = output or files["output"]
    for path in files.values():
        path.parent.mkdir(parents=True, exist_ok=True)
    return files


def _run(
    model: Model,
    until: float,
    every: float | None,
    results: ResultFile,
    checkpoint: Path,
    progress: bool,
) -> None:
    saved = time.monotonic()
    with progress_bar(progress, "s simulated", until, model.time) as show:

        def on_pause(now: float) -> None:
            nonlocal saved
            show(now)
            if time.monotonic() - saved > _CHECKPOINT_INTERVAL:
                model.save(checkpoint)
                saved = time.monotonic()

        # A resumed run keeps to the times of the first.
        for moment in stepping.output_times(0.0, until, every):
            if moment >= model.time:
                stepping.run_until(model._handle, moment, on_pause)
                results.write(model)
