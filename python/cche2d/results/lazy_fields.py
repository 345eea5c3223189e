"""A stored field that is read only as it is used. Importing this needs xarray."""

from __future__ import annotations

import math
import os
from typing import Any

import numpy as np

from .._support.extras import require
from ..errors import InputError
from .layout import read_layout

_xarray: Any = require("xarray", "open_results")
_indexing: Any = require("xarray.core.indexing", "open_results")

_VALUES_AT_ONCE = 2**21


def lazy_field(variable: Any, shape: tuple[int, int]) -> Any:
    """The data of a (time, node) variable as (time, row, column)."""
    return _indexing.LazilyIndexedArray(_OnGrid(variable, shape))


class _OnGrid(_xarray.backends.BackendArray):  # type: ignore[misc]
    """Pickles name this class, and hold the path of the file but not its values."""

    def __init__(self, variable: Any, shape: tuple[int, int]) -> None:
        self._variable = variable
        self.shape, self.dtype = (variable.shape[0], *shape), variable.dtype

    def __getitem__(self, key: Any) -> Any:
        basic = _indexing.IndexingSupport.BASIC
        return _indexing.explicit_indexing_adapter(key, self.shape, basic, self._read)

    def _read(self, key: tuple[Any, ...]) -> Any:
        """A number in the key drops its axis, and a slice keeps it."""
        chosen = [np.arange(size)[part] for size, part in zip(self.shape, key)]
        times, rows, columns = (np.atleast_1d(indices) for indices in chosen)
        values = np.empty((times.size, rows.size, columns.size), self.dtype)
        if values.size:
            self._check_stored(times.max())
            self._fill(values, times, rows, columns)
        return values.reshape([indices.size for indices in chosen if np.ndim(indices)])

    def _check_stored(self, record: int) -> None:
        path = self._variable.encoding.get("source", "")
        layout = read_layout(path) if os.path.isfile(path) else None
        if layout and record >= layout.whole:
            raise InputError(f"{path} has lost records since it was opened.")

    def _fill(self, values: Any, times: Any, rows: Any, columns: Any) -> None:
        """A few records at a time, so that one point's series needs little memory."""
        width = self.shape[2]
        nodes = rows[:, None] * width + columns
        first, end = int(nodes.min()), int(nodes.max()) + 1
        count = math.ceil(_VALUES_AT_ONCE / (end - first))
        for n in range(0, times.size, count):
            records = self._variable[times[n : n + count], first:end].values
            values[n : n + count] = records[:, nodes - first]
