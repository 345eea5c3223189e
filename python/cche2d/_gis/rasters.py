"""Pixels on the map, in memory."""

from __future__ import annotations

import ctypes

import numpy as np

from .._binding.library import NamedArray, call
from .._support.arguments import Array
from .projections import Bounds

# How far beyond the raster's edge a point still counts as on it (pixels).
_SLACK = 1e-6
# Points are taken in batches that stay in the cache.
_BATCH = 1 << 15


class PixelGrid:
    """Where pixels lie: x = a column + b row + c, and y = d column + e row + f."""

    def __init__(self, shape: tuple[int, ...], transform: Array) -> None:
        self.shape, self.transform = shape, transform

    @property
    def bounds(self) -> Bounds:
        rows, columns = self.shape
        corners = [[0, columns, 0, columns], [0, 0, rows, rows], [1, 1, 1, 1]]
        x, y = self.transform.reshape(2, 3) @ corners
        return float(x.min()), float(y.min()), float(x.max()), float(y.max())

    @property
    def spacing(self) -> float:
        """The shorter side of a pixel."""
        a, b, _, d, e, _ = self.transform
        return float(min(np.hypot(a, d), np.hypot(b, e)))

    def locate(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Rows and columns, in pixels from the first corner."""
        a, b, c, d, e, f = self.transform
        if b == 0 and d == 0:
            return (y - f) / e, (x - c) / a
        x, y, determinant = x - c, y - f, a * e - b * d
        return (a * y - d * x) / determinant, (e * x - b * y) / determinant


class Raster(PixelGrid):
    """Bilinear between pixel centres, and NaN where there are no data."""

    def __init__(self, pixels: Array, transform: Array) -> None:
        super().__init__(pixels.shape, transform)
        self._pixels = np.ascontiguousarray(pixels)

    def __call__(self, x: Array, y: Array) -> Array:
        values = np.empty(x.shape)
        raster = NamedArray(b"", self._pixels.ctypes.data, *self.shape)
        buffers = (array.ctypes.data for array in (self.transform, x, y, values))
        call("sample_raster", ctypes.byref(raster), *buffers, values.size)
        return values

    def nearest(self, x: Array, y: Array) -> Array:
        values = np.empty(x.size)
        xs, ys = x.ravel(), y.ravel()
        for first in range(0, x.size, _BATCH):
            batch = slice(first, first + _BATCH)
            values[batch] = self._pick(*self.locate(xs[batch], ys[batch]))
        return values.reshape(x.shape)

    def _pick(self, row: Array, column: Array) -> Array:
        rows, columns = self.shape
        inside = (row >= -_SLACK) & (row <= rows + _SLACK)
        inside &= (column >= -_SLACK) & (column <= columns + _SLACK)
        i = np.minimum(np.where(inside, row, 0).astype(np.intp), rows - 1)
        j = np.minimum(np.where(inside, column, 0).astype(np.intp), columns - 1)
        return np.where(inside, self._pixels.take(i * columns + j), np.nan)
