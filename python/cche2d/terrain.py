"""Ground levels as functions of x and y, from rasters and from surveyed points."""

from __future__ import annotations

import os
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from ._gis import projections
from ._gis.data import Data, read_projection
from ._gis.lattices import Lattice
from ._gis.mesh_files import MESH_FORMATS, read_triangles
from ._gis.places import Place, as_line
from ._gis.projections import Bounds, bounds_of, extent
from ._gis.raster_files import RASTER_FORMATS, RasterFile
from ._gis.rasters import Raster
from ._gis.section_files import as_sections
from ._gis.sections import triangles_between
from ._gis.shape_files import suffix
from ._gis.surveys import Gridded, Triangulation
from ._gis.triangles import Triangles
from ._support.arguments import Array, Path, as_array, as_path, as_points
from .errors import InputError, warn

# Fewer points are triangulated in a moment, even if they stand in rows and columns.
_SMALLEST_LATTICE = 10_000

# Terrains that were pickled by 0.1.0 name it so.
_Triangulation = Triangulation


class Terrain:
    """A function f(x, y), for use as a bed. It is NaN where there are no data.

    bounds is (xmin, ymin, xmax, ymax), and spacing the size of a pixel (m). Each is
    None if it has none.
    """

    # Terrains that were pickled by 0.1.0 have neither.
    bounds: Bounds | None = None
    spacing: float | None = None

    def __init__(
        self,
        sample: Callable[[Array, Array], Array],
        crs: str = "",
        *,
        bounds: Bounds | None = None,
        spacing: float | None = None,
    ) -> None:
        self._sample, self.crs = sample, crs
        self.bounds, self.spacing = bounds, spacing

    @classmethod
    def from_points(
        cls, x: ArrayLike, y: ArrayLike, z: ArrayLike, outside: str = "missing"
    ) -> Terrain:
        """Linear on the points' triangulation; beyond it "missing" or "nearest".

        Many points in rows and columns are bilinear between them, as pixels are.
        """
        if outside not in ("missing", "nearest"):
            raise InputError(
                f'outside must be "missing" or "nearest", not {outside!r}.'
            )
        (xs, ys), levels = as_points(x, y), as_array("z", z)
        is_usable = levels.shape == xs.shape and levels.size >= 3
        if not (is_usable and np.isfinite(xs + ys + levels).all()):
            raise InputError("x, y and z must be finite, of one shape, and at least 3.")
        points = xs.ravel(), ys.ravel(), levels.ravel()
        lattice = Lattice.of(*points) if levels.size >= _SMALLEST_LATTICE else None
        if lattice is None:
            return cls(Triangulation(*points, outside), bounds=bounds_of(xs, ys))
        return cls(Gridded(lattice, points, outside), bounds=bounds_of(xs, ys))

    @classmethod
    def from_triangles(
        cls, x: ArrayLike, y: ArrayLike, z: ArrayLike, triangles: ArrayLike
    ) -> Terrain:
        """Linear on given triangles, which keep break lines. Corners count from 0."""
        (xs, ys), levels = as_points(x, y), as_array("z", z)
        corners = as_array("triangles", triangles)
        if xs.ndim != 1 or levels.shape != xs.shape:
            raise InputError("x, y and z must be lists of one length.")
        if corners.shape[1:] != (3,) or not np.isin(corners, np.arange(xs.size)).all():
            raise InputError(
                f"triangles must be rows of three corners, from 0 to {xs.size - 1}."
            )
        surface = Triangles(np.column_stack([xs, ys, levels])[corners.astype(int)])
        return cls(surface, bounds=surface.bounds)

    @classmethod
    def from_sections(
        cls, sections: Any, centerline: Place | None = None, *, crs: str | None = None
    ) -> Terrain:
        """Cross-sections, interpolated along the river, from thalweg to thalweg.

        sections are (n, 3) points in their order along the river, lines with levels,
        an iRIC .riv file, or a table. Between them the river follows the centerline,
        upstream first, or else a spline. A table of stations needs the centerline.
        """
        crs = str(crs or "")
        line = None if centerline is None else as_line("centerline", centerline, crs)
        points, own_crs = as_sections(sections, line, crs)
        _check_metres("sections", own_crs)
        if centerline is not None and own_crs != crs:
            line = as_line("centerline", centerline, own_crs)
        surface = Triangles(triangles_between(points, line))
        return cls(surface, own_crs, bounds=surface.bounds)

    @classmethod
    def mosaic(cls, *terrains: Terrain) -> Terrain:
        """At each point, the first of them that has data there."""
        if not terrains or not all(isinstance(each, Terrain) for each in terrains):
            raise InputError("A mosaic needs one Terrain or more, each as an argument.")
        first = next((each for each in terrains if each.crs), terrains[0])
        for other in terrains:
            if projections.surely_differ(first.crs, other.crs):
                raise InputError(
                    "A mosaic needs one coordinate system, but one terrain spans "
                    f"{extent(first.bounds, first.crs)} and another "
                    f"{extent(other.bounds, other.crs)}. Give read_terrain a crs."
                )
        boxes = np.array([each.bounds for each in terrains if each.bounds])
        bounds = None
        if len(boxes) == len(terrains):
            bounds = bounds_of(boxes[:, ::2], boxes[:, 1::2])
        spacing = min((each.spacing for each in terrains if each.spacing), default=None)
        return cls(_Mosaic(terrains), first.crs, bounds=bounds, spacing=spacing)

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        return self._sample(*as_points(x, y))[()]

    def nearest(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The value of the pixel that holds each point; without pixels, as a call."""
        sample = getattr(self._sample, "nearest", self._sample)
        values: Array = sample(*as_points(x, y))
        return values[()]

    def __repr__(self) -> str:
        return f"<Terrain{' in ' + self.crs[:60] if self.crs else ''}>"


def read_terrain(
    path: Path,
    outside: str = "missing",
    *,
    crs: str | None = None,
    source_crs: str | None = None,
    **options: Any,
) -> Terrain:
    """From a GeoTIFF, an ESRI ASCII grid, a table of x, y and z, .2dm, SELAFIN or .riv.

    outside is as for Terrain.from_points. unit is that of the levels, such as "ft",
    and positive="down" turns depths into levels.
    crs is the system to reproject to, and source_crs the file's, if it names none.
    """
    file, target = as_path(path).decode(), str(crs or "")
    is_raster = suffix(file) in RASTER_FORMATS
    is_surface = suffix(file) in {*MESH_FORMATS, ".riv"}
    own_crs = str(source_crs or ("" if is_raster else read_projection(file)))
    try:
        if is_raster:
            terrain, has_unit = _read_raster(file, options)
        elif is_surface:
            terrain, has_unit = _read_surface(file, own_crs, options)
        else:
            terrain, has_unit = _read_text(file, own_crs, outside, options)
    except InputError as error:
        if os.path.basename(file) in str(error) or not file.isprintable():
            raise
        raise InputError(f"{file}: {error}") from None
    terrain.crs = own_crs or terrain.crs
    if (is_raster or is_surface) and not terrain.crs:
        _report_degrees(file, terrain)  # The library does so for what it reads.
    _check_metres("crs" if target else file, target or terrain.crs)
    if not projections.differ(terrain.crs, target):
        terrain.crs = target or terrain.crs
        return terrain
    if not has_unit and projections.foreign_unit(terrain.crs) == "feet":
        warn(
            f"{file}: its coordinates are in feet, but its levels are taken as metres. "
            'Give unit="ft" or unit="m".'
        )
    return _reproject(terrain, target)


# Each reader gives a terrain in the file's own coordinates, and whether the unit of
# its levels is stated.


def _read_raster(file: str, options: dict[str, Any]) -> tuple[Terrain, bool]:
    source = RasterFile(file, options.get("unit"), _sign(file, options))
    if source.says_depth and options.get("positive") is None:
        warn(
            f"{file}: it may hold depths, which are positive down, but is read as "
            'levels. Give positive="down" or positive="up".'
        )
    return _of_pixels(source.whole_if_small(), source.crs), source.has_unit


def _read_surface(file: str, crs: str, options: dict[str, Any]) -> tuple[Terrain, bool]:
    sign = _sign(file, options)
    if suffix(file) == ".riv":
        corners, unit = triangles_between(as_sections(file, None, "")[0], None), ""
    else:
        corners, unit = read_triangles(file)
    metres = projections.metres_per_level(file, options.get("unit") or unit, crs)
    surface = Triangles(corners * [1, 1, sign * (metres or 1)])
    return Terrain(surface, bounds=surface.bounds), metres is not None


def _read_text(
    file: str, crs: str, outside: str, options: dict[str, Any]
) -> tuple[Terrain, bool]:
    """An ASCII grid, or a table of points."""
    # Coordinates in a system's feet or degrees stay so, until they are reprojected.
    if unit := projections.foreign_unit(crs):
        if options.get("xy_unit"):
            raise InputError(f"its system is in {unit}. Give crs=, and no xy_unit.")
        options = {**options, "xy_unit": "1"}
    data = Data("terrain", file, {**options, "source_crs": crs or None})
    stated = options.get("unit") or data.text("unit")
    metres = projections.metres_per_level(file, None, crs)
    if "z" in data.names:
        levels = data["z"] if stated else data["z"] * (metres or 1)
        terrain = Terrain.from_points(data["x"], data["y"], levels, outside)
    else:
        pixels = data["values"].reshape(data["shape"].astype(int))
        terrain = _of_pixels(Raster(pixels, data["transform"]), crs)
    return terrain, bool(stated or metres)


def _sign(file: str, options: dict[str, Any]) -> float:
    """Of the levels of a file that the library does not read, and so cannot check."""
    for key in options.keys() - {"unit", "positive"}:
        raise InputError(f"{file}: it takes unit and positive, but not {key}.")
    if (positive := options.get("positive")) not in (None, "up", "down"):
        raise InputError(f'positive must be "up" or "down", not {positive!r}.')
    return -1 if positive == "down" else 1


def _of_pixels(raster: Raster | RasterFile, crs: str) -> Terrain:
    return Terrain(raster, crs, bounds=raster.bounds, spacing=raster.spacing)


def _check_metres(name: str, crs: str) -> None:
    if unit := projections.foreign_unit(crs):
        raise InputError(
            f"{name}: its coordinates are in {unit}, not metres. Give crs= a system "
            "in metres to reproject to, such as the UTM zone."
        )
    if projections.is_web_mercator(crs):
        warn(
            f"{name}: it is in Web Mercator, whose lengths are too long by 1 / cos of "
            "the latitude. Give crs= a true system, such as the UTM zone."
        )


def _report_degrees(file: str, terrain: Terrain) -> None:
    if projections.looks_like_degrees(terrain.bounds, terrain.spacing):
        warn(
            f"{file}: its coordinates look like degrees, but are taken as metres. "
            'If they are degrees, give source_crs="EPSG:4326" and a crs.'
        )


def _reproject(terrain: Terrain, crs: str) -> Terrain:
    assert terrain.bounds, "Every file has bounds."
    bounds = projections.transform_bounds(terrain.crs, crs, terrain.bounds)
    if bounds is None:
        raise InputError(
            f"The terrain spans {extent(terrain.bounds, terrain.crs)}, which has no "
            f"place in {projections.title(crs)}."
        )
    spacing = None
    if terrain.spacing:
        middle = np.reshape(terrain.bounds, (2, 2)).mean(axis=0)
        pixel = middle + terrain.spacing * np.array([[0, 0], [1, 0], [0, 1]])
        x, y = projections.transform(terrain.crs, crs, pixel[:, 0], pixel[:, 1])
        spacing = float(f"{np.hypot(x[1:] - x[0], y[1:] - y[0]).min():.3g}")
    return Terrain(_Reprojected(terrain, crs), crs, bounds=bounds, spacing=spacing)


def _sample_raster(pixels: Array, transform: Array, x: Array, y: Array) -> Array:
    """Terrains that were pickled by 0.1.0 call this."""
    return Raster(pixels, transform)(x, y)


class _Reprojected:
    """The points are taken to the data, so that no pixel is resampled."""

    def __init__(self, source: Terrain, crs: str) -> None:
        self._source, self._systems = source, (crs, source.crs)

    def __call__(self, x: Array, y: Array) -> Array:
        return np.asarray(self._source(*projections.transform(*self._systems, x, y)))

    def nearest(self, x: Array, y: Array) -> Array:
        points = projections.transform(*self._systems, x, y)
        return np.asarray(self._source.nearest(*points))


class _Mosaic:
    def __init__(self, terrains: tuple[Terrain, ...]) -> None:
        self._terrains = terrains

    def __call__(self, x: Array, y: Array) -> Array:
        return self._first_with_data(Terrain.__call__, x, y)

    def nearest(self, x: Array, y: Array) -> Array:
        return self._first_with_data(Terrain.nearest, x, y)

    def _first_with_data(
        self, sample: Callable[[Terrain, Array, Array], Array], x: Array, y: Array
    ) -> Array:
        values = np.full(x.shape, np.nan)
        for terrain in self._terrains:
            missing = np.isnan(values)
            if missing.any():
                values[missing] = sample(terrain, x[missing], y[missing])
        return values
