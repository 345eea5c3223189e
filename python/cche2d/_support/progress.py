"""Progress bars, by tqdm."""

from __future__ import annotations

import contextlib
import importlib.util
import sys
from typing import Callable, Iterator

from .extras import require

_CLOCK = "{l_bar}{bar}| {n:,.0f} of {total:,.0f} {unit} [{elapsed}<{remaining}]"
_COUNT = "{n:,.0f} {unit} [{elapsed}]"


def wants_progress(progress: bool | None, interactive: bool = False) -> bool:
    """By default, only at a prompt or in a notebook, and only if tqdm is there."""
    if progress is not None:
        return bool(progress)
    interactive |= hasattr(sys, "ps1") or "ipykernel.zmqshell" in sys.modules
    return interactive and importlib.util.find_spec("tqdm") is not None


@contextlib.contextmanager
def progress_bar(
    progress: bool | None, unit: str, total: float | None = None, start: float = 0
) -> Iterator[Callable[[float], object]]:
    """Gives a function that moves the bar to a value."""
    if not wants_progress(progress):
        yield lambda value: None
        return
    # A bar that was not asked for keeps out of short runs.
    with require("tqdm", "A progress bar").tqdm(
        total=total,
        initial=start,
        unit=unit,
        bar_format=_CLOCK if total else _COUNT,
        delay=0 if progress else 1,
    ) as shown:
        yield lambda value: shown.update(value - shown.n)
