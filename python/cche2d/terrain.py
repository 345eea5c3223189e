"""Ground levels as functions of x and y, from rasters and from surveyed points."""

from __future__ import annotations

import ctypes
import functools
from pathlib import PurePath
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from ._binding.library import NamedArray, call
from ._support.arguments import Array, Path, as_array, as_path, as_points
from ._support.extras import require
from .errors import InputError, warn
from .readers import Data

_RASTERIO_FORMATS = {".tif", ".tiff", ".gtiff", ".vrt", ".img"}
_LENGTH_UNITS = {"m": 1, "metre": 1, "meter": 1, "ft": 0.3048, "foot": 0.3048}


class Terrain:
    """A function f(x, y), for use as a bed. It is NaN where there are no data."""

    def __init__(self, sample: Callable[[Array, Array], Array], crs: str = "") -> None:
        self._sample, self.crs = sample, crs

    @classmethod
    def from_points(
        cls, x: ArrayLike, y: ArrayLike, z: ArrayLike, outside: str = "missing"
    ) -> Terrain:
        """Linear on the points' triangulation; beyond it "missing" or "nearest"."""
        if outside not in ("missing", "nearest"):
            raise InputError(
                f'outside must be "missing" or "nearest", not {outside!r}.'
            )
        return cls(_Triangulation(*as_points(x, y), as_array("z", z), outside))

    @classmethod
    def from_triangles(
        cls, x: ArrayLike, y: ArrayLike, z: ArrayLike, triangles: ArrayLike
    ) -> Terrain:
        """Linear on given triangles, which keep break lines. Corners count from 0."""
        tri = require("matplotlib.tri", "A terrain from triangles")
        try:
            net = tri.Triangulation(*as_points(x, y), triangles)
            linear = tri.LinearTriInterpolator(net, as_array("z", z))
        except (ValueError, RuntimeError) as error:
            raise InputError(f"The triangles cannot be used: {error}.") from None
        return cls(lambda x, y: as_array("z", linear(x, y)))

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        return self._sample(*as_points(x, y))[()]

    def __repr__(self) -> str:
        return f"<Terrain{' in ' + self.crs[:60] if self.crs else ''}>"


def read_terrain(path: Path, outside: str = "missing", **options: Any) -> Terrain:
    """From a GeoTIFF, an ESRI ASCII grid, or a table of x, y and z.

    outside is as for Terrain.from_points. unit is that of the levels, such as "ft".
    """
    file = as_path(path).decode()
    if PurePath(file).suffix.lower() in _RASTERIO_FORMATS:
        return _read_geotiff(file, **options)
    data = Data("terrain", file, options)
    if "z" in data.names:
        return Terrain.from_points(data["x"], data["y"], data["z"], outside)
    values = data["values"].reshape(data["shape"].astype(int))
    sample = functools.partial(_sample_raster, values, data["transform"])
    return Terrain(sample, data.text("crs"))


def _sample_raster(pixels: Array, transform: Array, x: Array, y: Array) -> Array:
    raster, values = NamedArray(b"", pixels.ctypes.data, *pixels.shape), np.empty(
        x.shape
    )
    buffers = (array.ctypes.data for array in (transform, x, y, values))
    call("sample_raster", ctypes.byref(raster), *buffers, values.size)
    return values


def _read_geotiff(path: str, unit: str | None = None) -> Terrain:
    rasterio = require("rasterio", "Reading a GeoTIFF")
    try:
        with open(path, "rb"), rasterio.open(path) as file:
            crs, transform = file.crs, np.array(file.transform[:6], float)
            if crs and not (crs.is_projected and crs.linear_units_factor[1] == 1):
                found = crs.linear_units if crs.is_projected else "degrees"
                raise InputError(
                    f"{path}: its coordinates are in {found}, not metres. "
                    "Project it first, as with gdalwarp -t_srs."
                )
            unit = unit or file.units[0] or "m"
            pixels = as_array(path, file.read(1, masked=True).astype(float))
            pixels = pixels * file.scales[0] + file.offsets[0]
    except (OSError, rasterio.errors.RasterioError) as error:
        raise InputError(f"Cannot read {path}: {error}") from error
    if unit.lower() not in _LENGTH_UNITS:
        raise InputError(f'{path}: its levels are in {unit!r}. Give unit="m" or "ft".')
    # No-data marks that the file does not declare must not be blended into the bed.
    pixels[(np.abs(pixels) > 1e20) | (pixels == -9999) | (pixels == -32768)] = np.nan
    pixels *= _LENGTH_UNITS[unit.lower()]
    sample = functools.partial(_sample_raster, pixels, transform)
    return Terrain(sample, crs.to_wkt() if crs else "")


class _Triangulation:
    def __init__(self, x: Array, y: Array, z: Array, outside: str) -> None:
        interpolate = require("scipy.interpolate", "A terrain from points")
        if z.shape != x.shape or not np.isfinite(x + y + z).all() or z.size < 3:
            raise InputError("x, y and z must be finite, of one shape, and at least 3.")
        # Qhull loses digits at map coordinates.
        self._origin = np.array([x.mean(), y.mean()])
        points = np.column_stack([x.ravel(), y.ravel()]) - self._origin
        points, group = np.unique(points, axis=0, return_inverse=True)
        group = group.ravel()
        levels = np.bincount(group, z.ravel()) / np.bincount(group)
        if not np.allclose(levels[group], z.ravel(), rtol=0, atol=1e-9):
            warn("Some terrain points repeat with other levels; each gets the mean.")
        try:
            self._linear = interpolate.LinearNDInterpolator(points, levels)
        except (RuntimeError, ValueError):
            raise InputError("The terrain's points lie on one line.") from None
        self._nearest = None
        if outside == "nearest":
            self._nearest = interpolate.NearestNDInterpolator(points, levels)

    def __call__(self, x: Array, y: Array) -> Array:
        points = np.column_stack([x.ravel(), y.ravel()]) - self._origin
        values: Array = self._linear(points)
        beyond = np.isnan(values) & np.isfinite(points).all(axis=1)
        if self._nearest and beyond.any():
            values[beyond] = self._nearest(points[beyond])
        return values.reshape(x.shape)
