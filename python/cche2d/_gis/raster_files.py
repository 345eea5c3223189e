"""GeoTIFFs and their kin, by rasterio. Of a large one, only what is needed is read."""

from __future__ import annotations

import contextlib
import os
import re
import warnings
from typing import Any, Callable, Iterator

import numpy as np

from .._support.arguments import Array
from .._support.extras import require
from ..errors import InputError, warn
from .data import Data, check_readable
from .projections import metres_per_level
from .rasters import PixelGrid, Raster

RASTER_FORMATS = {".tif", ".tiff", ".gtiff", ".vrt", ".img"}

_LARGEST_READ_WHOLE = 16_000_000  # pixels
_TILE = 1024  # pixels along a side
_TILES_KEPT = 16
_GDAL_CACHE = 64 << 20  # bytes
_VOID_TAGS = {"missing_value", "_fillvalue", "nodata", "nodata_value"}
_SAYS_DEPTH = re.compile(r"\bdepth\b|positive\W+down|,\s*down\b", re.I)


class RasterFile(PixelGrid):
    """The first band, in metres, read in tiles as points ask for them."""

    def __init__(self, path: str, unit: str | None = None, sign: float = 1) -> None:
        """sign is −1 for depths."""
        self._path = os.path.abspath(path)
        self._tiles: dict[int, Raster] = {}
        with self._open() as file:
            if not file.count or not file.transform.determinant:
                raise InputError(f"{path}: it has no band, or pixels without a size.")
            super().__init__(file.shape, np.array(file.transform[:6], float))
            self.crs: str = file.crs.to_wkt() if file.crs else ""
            tags = {k.lower(): v for k, v in {**file.tags(), **file.tags(1)}.items()}
            unit = unit or file.units[0] or _length_in(tags)
            self._voids = _voids(file.dtypes[0], tags)
            described = f"{file.descriptions[0]} positive {tags.get('positive')}"
            self.says_depth = bool(_SAYS_DEPTH.search(f"{described} {self.crs}"))
            _report_oddities(path, file)
        factor = metres_per_level(path, unit, self.crs)
        self.has_unit, self._factor = factor is not None, sign * (factor or 1.0)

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
        # A mark may be meant as it is stored, or as it is once scaled.
        pixels[band.mask | self._is_void(pixels)] = np.nan
        if (scale, offset) != (1, 0):
            pixels *= scale
            pixels += offset
            pixels[self._is_void(pixels)] = np.nan
        pixels *= self._factor
        transform = self.transform.copy()
        transform[2::3] = self.transform.reshape(2, 3) @ (columns[0], rows[0], 1)
        return Raster(pixels, transform)

    def _is_void(self, pixels: Array) -> Any:
        least = min(abs(mark) for mark in self._voids)
        void = np.abs(pixels) >= least
        large = pixels[void]
        void[void] = (np.abs(large) > 1e20) | np.isin(large, list(self._voids))
        return void

    @contextlib.contextmanager
    def _open(self) -> Iterator[Any]:
        rasterio = require("rasterio", "Reading a GeoTIFF")
        check_readable(self._path)
        try:
            with rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE), warnings.catch_warnings():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                file = rasterio.open(self._path)
            with rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE), file:
                yield file
        except (
            OSError,
            UnicodeError,
            rasterio.errors.RasterioError,
            rasterio.errors.CRSError,
        ) as error:
            raise InputError(f"Cannot read {self._path}: {error}") from error


def _voids(dtype: str, tags: dict[str, str]) -> set[float]:
    """The usual marks, the largest wide integer, and those in the file's metadata."""
    usual = Data("system", None, {})["no_data_marks"]
    voids = {*usual.tolist(), *usual.astype(np.float32).tolist()}
    if dtype in ("int16", "uint16", "int32", "uint32"):
        voids |= {np.iinfo(dtype).max, np.iinfo(dtype).min} - {0}
    for name in _VOID_TAGS & tags.keys():
        with contextlib.suppress(ValueError):
            voids |= {float(tags[name]), float(np.float32(tags[name]))}
    return {mark for mark in voids if not np.isnan(mark)}


def _length_in(tags: dict[str, str]) -> str | None:
    """Metadata may give any unit, as for a roughness, and only a length converts."""
    try:
        metres_per_level("", tags.get("units"), "")
    except InputError:
        return None
    return tags.get("units")


def _report_oddities(path: str, file: Any) -> None:
    if file.transform.is_identity:
        warn(f"{path}: it has no place on the map, so its pixels are 1 m from (0, 0).")
    if file.count >= 3 and file.dtypes[0] == "uint8":
        warn(f"{path}: it looks like a picture, but its first band is read as levels.")
