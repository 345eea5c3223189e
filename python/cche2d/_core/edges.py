"""Where a model's openings and structures lie on its mesh."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._binding.handle import Handle


def named_edges(model: Handle, kind: str) -> list[tuple[str, NDArray[np.int_]]]:
    """The name of each of the "openings" or "structures", and the nodes of its edges.

    Nodes are counted in row order, two to an edge. A culvert or a pump has no edges.
    """
    found = []
    for line in filter(None, model.text(kind).split("\n")):
        numbers, _, name = line.partition("\t")
        found.append((name, np.array(numbers.split(), int).reshape(-1, 2)))
    return found
