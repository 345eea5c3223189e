"""Finds gaps in a raster that would dam a river, as lidar leaves them over water.

A gap is a wall in a model. That suits buildings and the margin of a survey.
"""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from .._support.arguments import Array
from .._support.extras import require
from ..errors import InputError
from .projections import bounds_of, extent

Mask = NDArray[np.bool_]
Places = Callable[[Any], tuple[Array, Array]]
"""The x and y of the points at given rows and columns."""

_CHANNEL_DEPTH = 0.5  # m below the ground on both sides
_WIDEST_CHANNEL = 500  # points
# A gap that opens on the margin is its arm if it has so much more shore than mouth.
_ARM = 5
_LARGE_PART = 0.1
_ALL_NEIGHBOURS = np.ones((3, 3), bool)


def check_gaps(terrain: object, levels: Array, inside: Mask, places: Places) -> None:
    """That no gap among the points inside lies in a channel."""
    if not _has_gaps(terrain, levels, inside):
        return
    ndimage = _ndimage()
    has_data = inside & np.isfinite(levels)
    labels, _ = ndimage.label(inside & ~has_data, _ALL_NEIGHBOURS)
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        reach = min(max(side.stop - side.start for side in box) + 1, _WIDEST_CHANNEL)
        near = tuple(slice(max(s.start - reach, 0), s.stop + reach) for s in box)
        gap = labels[near] == label
        if _dams(gap, levels[near], has_data[near], reach):
            rows, columns = np.nonzero(gap)
            at = rows + near[0].start, columns + near[1].start
            raise _refusal(places(at), "which would stand as a dam in a channel")


def check_joined(terrain: object, levels: Array, inside: Mask, places: Places) -> None:
    """That no gap cuts the land inside in two, as a whole river without data does."""
    if not _has_gaps(terrain, levels, inside):
        return
    ndimage = _ndimage()
    has_data = inside & np.isfinite(levels)
    parts, areas = ndimage.label(has_data)[0], ndimage.label(inside)[0]
    sizes = np.bincount(parts[has_data])
    area_of = np.zeros(sizes.size, int)
    area_of[parts[has_data]] = areas[has_data]
    large = np.flatnonzero(sizes > _LARGE_PART * sizes.max())
    for part in large:
        others = large[(area_of[large] == area_of[part]) & (large != part)]
        if others.size:
            one, other = (
                ndimage.distance_transform_edt(~side)
                for side in (parts == part, np.isin(parts, others))
            )
            way = np.where(inside & ~has_data, one + other, np.inf)
            between = np.nonzero(way <= way.min() + 1)
            raise _refusal(places(between), "which would cut the mesh in two")


def _has_gaps(terrain: object, levels: Array, inside: Mask) -> bool:
    """Whether a point without data has data on both sides, in its row or column."""
    if not getattr(terrain, "_doubts_gaps", False):
        return False
    has_data = np.isfinite(levels)
    if not (gap := inside & ~has_data).any():
        return False
    for data, missing in (has_data, gap), (has_data.T, gap.T):
        before = np.logical_or.accumulate(data)
        after = np.logical_or.accumulate(data[::-1])[::-1]
        if (missing & before & after).any():
            return True
    return False


def _dams(gap: Mask, levels: Array, has_data: Mask, reach: int) -> bool:
    """Whether it parts a channel, lies mostly in one, or carries one to the margin."""
    if not has_data.any() or np.ptp(levels[has_data]) <= _CHANNEL_DEPTH:
        return False
    ndimage = _ndimage()
    rim = ndimage.binary_dilation(np.pad(gap, 1)) & ~np.pad(gap, 1)
    shore = rim[1:-1, 1:-1] & has_data
    is_enclosed = shore.sum() == rim.sum()
    is_arm = not is_enclosed and shore.sum() >= _ARM * (rim.sum() - shore.sum())
    if not (is_enclosed or is_arm):
        return False
    depth = _depth_of_hollows(levels, has_data, reach)
    low_shore = shore & (depth > _CHANNEL_DEPTH)
    channels, _ = ndimage.label(
        has_data & (depth > _CHANNEL_DEPTH / 2), _ALL_NEIGHBOURS
    )
    ends = np.unique(channels[low_shore]).size
    return bool(ends > (0 if is_arm else 1) or 2 * low_shore.sum() > shore.sum())


def _depth_of_hollows(levels: Array, has_data: Mask, reach: int) -> Array:
    """How far each point lies below the ground on both sides, within that reach."""
    ndimage = _ndimage()
    nearest = ndimage.distance_transform_edt(~has_data, None, False, True)
    ground = np.pad(levels[tuple(nearest)], reach, "edge")
    depth = ndimage.black_tophat(ground, 2 * reach + 1, mode="nearest")
    return np.asarray(depth[reach:-reach, reach:-reach])


def _refusal(points: tuple[Array, Array], effect: str) -> InputError:
    return InputError(
        f"The terrain has no data at {extent(bounds_of(*points))}, {effect}. If that "
        "is water, give its bed too, as in Terrain.mosaic(terrain, soundings). If no "
        'water can pass there, give read_terrain gaps="solid".'
    )


def _ndimage() -> Any:
    return require("scipy.ndimage", "Checking the gaps in a terrain")
