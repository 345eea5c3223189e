"""Checks before a run that its records are not absurdly many, and have room."""

from __future__ import annotations

import contextlib
import math
import os
import shutil
from typing import Sequence

from .._core import stepping
from .._core.state import ModelState
from .._support.arguments import Path, as_number, as_path
from ..errors import InputError, warn
from .frames import choose_fields

# More records than this, less than a second apart, come of a slip in the unit.
_MOST_RAPID_RECORDS = 1_000_000
# Less is not worth asking for.
_FEW_BYTES = 32e6


def check_size(
    model: ModelState,
    until: float,
    every: float | None,
    path: Path | None,
    fields: Sequence[str] | None,
) -> None:
    """Without a path, the records are kept in memory."""
    records = stepping.output_count(model.time, until, every)
    if every is None:
        return
    interval = as_number("every", every)
    if interval < 1 and records > _MOST_RAPID_RECORDS:
        raise stepping.too_often(interval, records)
    size = 8 * records * model.mesh.x.size * len(choose_fields(model, fields))
    need = f"every = {interval:g} s gives {records:,} records, of {size / 1e9:,.1f} GB"
    if size < _FEW_BYTES and path is None:
        return
    if path is None and size > model._handle.count("free_memory"):
        raise InputError(
            f"{need}, which is more than the memory that is free. "
            "Give a longer every, fewer fields, or a file as output."
        )
    # Only a warning, since a run may be meant to be stopped long before its end.
    if path is not None and size > _free_space(path):
        warn(f"{need}, which is more than is free on the disk of {path}.")


def _free_space(path: Path) -> float:
    with contextlib.suppress(OSError):
        return shutil.disk_usage(os.path.dirname(as_path(path)) or ".").free
    return math.inf
