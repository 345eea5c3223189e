"""Pixels on the map, in memory."""

from __future__ import annotations

import numpy as np

from .._binding.library import NamedArray, fill
from .._support.arguments import Array
from .projections import Bounds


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
        x, y, determinant = x - c, y - f, a * e - b * d
        return (a * y - d * x) / determinant, (e * x - b * y) / determinant


class Raster(PixelGrid):
    """Bilinear between pixel centres, and NaN where there are no data."""

    def __init__(self, pixels: Array, transform: Array) -> None:
        super().__init__(pixels.shape, transform)
        self._pixels = np.ascontiguousarray(pixels)

    def __call__(self, x: Array, y: Array) -> Array:
        return self._read("sample_raster", x, y)

    def nearest(self, x: Array, y: Array) -> Array:
        return self._read("pick_raster", x, y)

    def _read(self, function: str, x: Array, y: Array) -> Array:
        raster = NamedArray(b"", self._pixels.ctypes.data, *self.shape)
        return fill(function, x.shape, raster, self.transform, x, y)
