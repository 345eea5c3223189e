"""Coordinate systems: their units, whether two agree, and the way between them."""

from __future__ import annotations

import functools
import os
import re
import sys
import warnings
from typing import Any

import numpy as np

from .._support.arguments import Array
from .._support.extras import require
from ..errors import InputError, MissingExtra
from .data import Data

Bounds = tuple[float, float, float, float]
"""(xmin, ymin, xmax, ymax)"""


def bounds_of(x: Array, y: Array) -> Bounds | None:
    finite = np.isfinite(x) & np.isfinite(y)
    if not finite.any():
        return None
    x, y = x[finite], y[finite]
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def overlap(one: Bounds, other: Bounds) -> bool:
    return all(one[n] <= other[n + 2] and other[n] <= one[n + 2] for n in (0, 1))


def extent(bounds: Bounds | None, crs: str = "") -> str:
    """For messages, after "spans"."""
    text = "an unknown area"
    if bounds:
        text = "x {0:.8g} to {2:.8g}, y {1:.8g} to {3:.8g}".format(*bounds)
    return f"{text} in {title(crs)}" if crs else text


def title(crs: str) -> str:
    """The name at the head of WKT; a code stays as it is."""
    return crs.split('"')[1] if '["' in crs else crs


def could_be_degrees(bounds: Bounds | None) -> bool:
    return bounds is not None and bool((np.abs(bounds) <= (360, 90, 360, 90)).all())


def looks_like_degrees(bounds: Bounds | None, pixel: float | None) -> bool:
    if bounds is None or not np.isfinite(bounds).all():
        return False
    system = Data("system", None, {"x": bounds[::2], "y": bounds[1::2], "pixel": pixel})
    return bool(system["looks_like_degrees"][0])


@functools.lru_cache(maxsize=64)
def foreign_unit(crs: str) -> str | None:
    """The unit of x and y, such as degrees or feet, unless it is the metre."""
    return _system(crs).text("foreign_unit") or None


def metres_per_level(path: str, unit: object, crs: str) -> float | None:
    """By the unit if there is one, or else by the system if that states it."""
    try:
        system = _system(crs, unit)
    except InputError:
        if not unit:
            raise
        raise InputError(
            f"{path}: {unit!r}, the unit of its levels, is no known length. "
            'Known are "m", "cm", "ft" and the like, which unit= takes.'
        ) from None
    return next(map(float, system["metres_per_level"]), None)


@functools.lru_cache(maxsize=64)
def is_web_mercator(crs: str) -> bool:
    return bool(_system(crs)["is_web_mercator"][0])


@functools.lru_cache(maxsize=64)
def differ(first: str, second: str) -> bool:
    """Whether both are known, and place points differently."""
    if not first or not second or first == second:
        return False
    one, other = _parse(first), _parse(second)
    if one.equals(other, ignore_axis_order=True):
        return False
    code = one.to_epsg()
    return code is None or code != other.to_epsg()


def surely_differ(first: str, second: str) -> bool:
    """As differ, but false without pyproj or for a name that it does not know."""
    try:
        return differ(first, second)
    except (MissingExtra, InputError):
        return False


def transform(source: str, target: str, x: Array, y: Array) -> tuple[Array, Array]:
    """Easting or longitude comes first. Points without an image are NaN."""
    moved = _transformer(source, target).transform(x.ravel(), y.ravel())
    east, north = (np.where(np.isfinite(v), v, np.nan).reshape(x.shape) for v in moved)
    return east, north


def transform_bounds(source: str, target: str, bounds: Bounds) -> Bounds | None:
    x, y = (np.linspace(bounds[axis], bounds[axis + 2], 33) for axis in (0, 1))
    return bounds_of(*transform(source, target, *np.meshgrid(x, y)))


def grid_mapping(crs: str, x: float, y: float) -> dict[str, Any]:
    """CF's attributes; only crs_wkt, unless the rest put this point where it does."""
    parsed = _parse(crs)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of what CF cannot say, which the point shows.
        attributes = dict(parsed.to_cf())
        wkt = {"crs_wkt": attributes.pop("crs_wkt")}
        is_whole = _projects_alike(parsed, attributes, x, y)
    return {**attributes, **wkt} if is_whole else wkt


def _projects_alike(crs: Any, attributes: dict[str, Any], x: float, y: float) -> bool:
    pyproj = _pyproj()
    # Looking up the names of datums is slow, and they do not project anything.
    numbers = {
        key: value
        for key, value in attributes.items()
        if key == "grid_mapping_name" or not key.endswith("_name")
    }
    try:
        place = pyproj.Proj(crs)(x, y, inverse=True)
        again = pyproj.Proj(pyproj.CRS.from_cf(numbers))(*place)
    except (pyproj.exceptions.ProjError, KeyError):
        return False
    return bool(np.allclose(again, (x, y), rtol=0, atol=0.01))


def _system(crs: str, unit: object = None) -> Data:
    """What the library knows of it. It reads WKT, as files give it, without pyproj."""
    if re.match(r"\w+:|\+proj", crs):
        crs = _parse(crs).to_wkt("WKT1_GDAL")
    return Data("system", None, {"unit": unit or None, "crs": crs})


@functools.lru_cache(maxsize=1)
def _pyproj() -> Any:
    """A system's pyproj looks for its database under a virtual environment, in vain."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Valid PROJ data directory not found")
        pyproj = require("pyproj", "Working with coordinate systems")
    try:
        pyproj.datadir.get_data_dir()
    except pyproj.exceptions.DataDirError:
        pyproj.datadir.set_data_dir(os.path.join(sys.base_prefix, "share", "proj"))
    return pyproj


@functools.lru_cache(maxsize=64)
def _parse(crs: str) -> Any:
    """Its horizontal part."""
    pyproj = _pyproj()
    try:
        parsed = pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"The coordinate system {title(crs)!r} is unknown. "
            'Give WKT, or a code such as "EPSG:25832".'
        ) from None
    return parsed.sub_crs_list[0] if parsed.is_compound else parsed


@functools.lru_cache(maxsize=16)
def _transformer(source: str, target: str) -> Any:
    pyproj = _pyproj()
    try:
        return pyproj.Transformer.from_crs(
            _parse(source), _parse(target), always_xy=True
        )
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"There is no way to reproject from {title(source)} to {title(target)}."
        ) from None
