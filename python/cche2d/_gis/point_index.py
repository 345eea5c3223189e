"""Finds the points in a ring, without looking at those far from it."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from .._binding.library import call
from .._support.arguments import Array

Indices = NDArray[np.intp]

# Over more bands than this, a ring may fill little of its box, as a slanting road does.
_FEW_BANDS = 16
# More than the round-off of map coordinates (m).
_SLACK = 1e-4


class PointIndex:
    """Points in bands of y, which levels part, and by x within each band."""

    def __init__(self, x: Array, y: Array) -> None:
        self._x, self._y = x, y
        known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
        self._levels = np.unique(np.sort(y[known])[:: math.isqrt(known.size) + 1])
        # Complex numbers sort by their real parts first.
        keys = self._band(y[known]) + 1j * x[known]
        order = np.argsort(keys, kind="stable")
        self._keys, self._points = keys[order], known[order]

    def within(self, ring: Array) -> Indices:
        """The library judges those that lie in the ring's span in each band."""
        of_corners = self._band(ring[:, 1])
        bands = np.arange(of_corners.min(), of_corners.max() + 1)
        if bands.size > _FEW_BANDS:
            left, right = self._spans(ring, of_corners)[:, bands]
        else:
            left, right = ring[:, 0].min(), ring[:, 0].max()
        starts = self._keys.searchsorted(bands + 1j * (left - _SLACK))
        ends = self._keys.searchsorted(bands + 1j * (right + _SLACK))
        near: Indices = self._points[_runs(starts, ends - starts)]
        x, y, held = self._x[near], self._y[near], np.zeros(near.size, bool)
        corners = np.ascontiguousarray(ring)
        call("polygon_contains", corners, len(ring), x, y, held, held.size)
        return np.extract(held, near)

    def _band(self, y: Array) -> Indices:
        return np.searchsorted(self._levels, y, side="right")

    def _spans(self, ring: Array, bands: Indices) -> Array:
        """By band, the least and most x of its corners and its crossings of levels."""
        following = np.roll(bands, -1)
        counts = np.abs(following - bands)
        levels = _runs(np.minimum(bands, following), counts)
        x, y = np.repeat(ring, counts, axis=0).T
        dx, dy = np.repeat(np.roll(ring, -1, axis=0) - ring, counts, axis=0).T
        crossings = x + dx * (self._levels[levels] - y) / dy
        places = np.concatenate([bands, levels, levels + 1])
        xs = np.concatenate([ring[:, 0], crossings, crossings])
        spans = np.full((2, self._levels.size + 1), [[np.inf], [-np.inf]])
        np.minimum.at(spans[0], places, xs)
        np.maximum.at(spans[1], places, xs)
        return spans


def _runs(starts: Indices, counts: Indices) -> Indices:
    """So many whole numbers from each start, one run after another."""
    ends = counts.cumsum()
    runs: Indices = (starts + counts - ends).repeat(counts) + np.arange(ends[-1])
    return runs
