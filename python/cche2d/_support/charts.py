"""Charts of plain arrays, which records can draw without knowing of models."""

from __future__ import annotations

from typing import Any

import numpy as np

from .arguments import Array
from .extras import require

# Of a figure of lines, in inches.
LINE_SIZE = 7, 3.2


def new_axes(ax: Any, size: tuple[float, float]) -> Any:
    if ax is not None:
        return ax
    pyplot = require("matplotlib.pyplot", "Plotting")
    return pyplot.subplots(figsize=size, layout="constrained")[1]


def convergence(history: Array, ax: Any) -> Any:
    ax = new_axes(ax, LINE_SIZE)
    steps = np.arange(1, len(history) + 1)
    ax.semilogy(steps, np.maximum(history, 1e-17), label=["Velocity", "Surface"])
    ax.set(xlabel="Step", ylabel="Largest relative change")
    ax.grid(alpha=0.3)
    ax.legend(frameon=False)
    return ax
