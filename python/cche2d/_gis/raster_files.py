"""GeoTIFFs and their kin, by rasterio. Of a large one, only what is needed is read."""

from __future__ import annotations

import contextlib
import os
from typing import Any, Callable, Iterator

import numpy as np

from .._support.arguments import Array
from .._support.extras import require
from ..errors import InputError
from .projections import vertical_unit
from .rasters import PixelGrid, Raster

RASTER_FORMATS = {".tif", ".tiff", ".gtiff", ".vrt", ".img"}

_LARGEST_READ_WHOLE = 16_000_000  # pixels
_TILE = 1024  # pixels along a side
_TILES_KEPT = 16
_GDAL_CACHE = 64 << 20  # bytes
_METRES = dict.fromkeys(["m", "metre", "meter", "metres", "meters"], 1.0)
_METRES |= dict.fromkeys(["ft", "foot", "feet"], 0.3048)
_METRES |= dict.fromkeys(["us survey foot", "us-ft", "ftus"], 1200 / 3937)
_METRES |= {"cm": 0.01, "mm": 0.001}


def metres_per(path: str, unit: object) -> float:
    if str(unit).lower() not in _METRES:
        raise InputError(f'{path}: its levels are in {unit!r}. Give unit="m" or "ft".')
    return _METRES[str(unit).lower()]


class RasterFile(PixelGrid):
    """The first band, in metres, read in tiles as points ask for them."""

    def __init__(self, path: str, unit: str | None = None) -> None:
        self._path = os.path.abspath(path)
        self._tiles: dict[int, Raster] = {}
        with self._open() as file:
            super().__init__(file.shape, np.array(file.transform[:6], float))
            self.crs: str = file.crs.to_wkt() if file.crs else ""
            unit = unit or file.units[0]
        factor = metres_per(path, unit) if unit else vertical_unit(self.crs)
        self.has_unit, self._factor = factor is not None, factor or 1.0

    def whole_if_small(self) -> Raster | RasterFile:
        rows, columns = self.shape
        if rows * columns > _LARGEST_READ_WHOLE:
            return self
        return self._read((0, rows), (0, columns))

    def __call__(self, x: Array, y: Array) -> Array:
        return self._by_tile(Raster.__call__, x, y)

    def nearest(self, x: Array, y: Array) -> Array:
        return self._by_tile(Raster.nearest, x, y)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_tiles": {}}

    def _by_tile(
        self, sample: Callable[[Raster, Array, Array], Array], x: Array, y: Array
    ) -> Array:
        xs, ys, values = x.ravel(), y.ravel(), np.full(x.size, np.nan)
        keys = self._keys(xs, ys)
        order = np.argsort(keys, kind="stable")
        for chosen in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            if chosen.size and keys[chosen[0]] >= 0:
                tile = self._tile(int(keys[chosen[0]]))
                values[chosen] = sample(tile, xs[chosen], ys[chosen])
        return values.reshape(x.shape)

    @property
    def _tiles_across(self) -> int:
        return -(-self.shape[1] // _TILE)

    def _keys(self, x: Array, y: Array) -> Any:
        """The number of each point's tile, or −1 if it is well outside."""
        (row, column), (rows, columns) = self.locate(x, y), self.shape
        near = (row > -1) & (row < rows + 1) & (column > -1) & (column < columns + 1)
        down = np.where(near, row, 0).clip(0, rows - 1).astype(np.int32) // _TILE
        along = np.where(near, column, 0).clip(0, columns - 1).astype(np.int32) // _TILE
        return np.where(near, down * self._tiles_across + along, -1)

    def _tile(self, key: int) -> Raster:
        """With a rim of one pixel, so that interpolation does not see the seams."""
        tile = self._tiles.pop(key, None)
        if tile is None:
            rows, columns = (
                (max(n * _TILE - 1, 0), min((n + 1) * _TILE + 1, size))
                for n, size in zip(divmod(key, self._tiles_across), self.shape)
            )
            tile = self._read(rows, columns)
        self._tiles[key] = tile
        for oldest in list(self._tiles)[:-_TILES_KEPT]:
            self._tiles.pop(oldest, None)
        return tile

    def _read(self, rows: tuple[int, int], columns: tuple[int, int]) -> Raster:
        with self._open() as file:
            band = file.read(1, window=(rows, columns), masked=True)
            scale, offset = file.scales[0], file.offsets[0]
        pixels = np.asarray(band, float)
        # No-data marks that the file does not declare must not be blended into the bed.
        void = (np.abs(pixels) > 1e20) | (pixels == -9999) | (pixels == -32768)
        pixels[void | band.mask] = np.nan
        pixels *= scale
        pixels += offset
        pixels *= self._factor
        transform = self.transform.copy()
        transform[2::3] = self.transform.reshape(2, 3) @ (columns[0], rows[0], 1)
        return Raster(pixels, transform)

    @contextlib.contextmanager
    def _open(self) -> Iterator[Any]:
        rasterio = require("rasterio", "Reading a GeoTIFF")
        try:
            with open(self._path, "rb"), rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE):
                with rasterio.open(self._path) as file:
                    yield file
        except (OSError, rasterio.errors.RasterioError) as error:
            raise InputError(f"Cannot read {self._path}: {error}") from error
