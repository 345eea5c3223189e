"""Chooses where the output of a run goes."""

from __future__ import annotations

import contextlib
import dataclasses
from typing import Callable, Iterator, Sequence, TypeVar

from .._core.state import ModelState
from .._support.arguments import Path
from .frames import budget_names, capture, choose_fields
from .netcdf import ResultFile

AnyModel = TypeVar("AnyModel", bound=ModelState)


@contextlib.contextmanager
def recorder(
    model: AnyModel,
    every: float | None,
    output: Path | Callable[[AnyModel], object] | None,
    fields: Sequence[str] | None,
    overwrite: bool,
    append: bool,
) -> Iterator[Callable[[AnyModel], object]]:
    """Gives the function to call at each time of output."""
    if callable(output):
        yield output
    elif output is not None:
        with contextlib.closing(
            ResultFile(output, model, fields, overwrite, append)
        ) as file:
            yield file.write
    elif every is None:
        yield lambda _: None
    else:
        names, budgets = choose_fields(model, fields), budget_names(model)

        def keep(_: ModelState) -> None:
            frame = capture(model, names, budgets)
            if model._frames and model._frames[-1].time == frame.time:
                # As in a file, what was kept for this time stays.
                kept = model._frames.pop()
                frame = dataclasses.replace(
                    kept, fields={**frame.fields, **kept.fields}
                )
            model._frames.append(frame)

        yield keep
