"""Chooses where the output of a run goes."""

from __future__ import annotations

import contextlib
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
            if model._frames and model._frames[-1].time == model.time:
                model._frames.pop()
            model._frames.append(capture(model, names, budgets))

        yield keep
