"""New axes, which records need as well as the plots of models."""

from __future__ import annotations

from typing import Any

from .extras import require

# Of a figure of lines, in inches.
LINE_SIZE = 7, 3.2


def new_axes(ax: Any, size: tuple[float, float]) -> Any:
    if ax is not None:
        return ax
    pyplot = require("matplotlib.pyplot", "Plotting")
    return pyplot.subplots(figsize=size, layout="constrained")[1]
