"""A surface that is linear on triangles, which may overlap or fail to share edges."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.arguments import Array
from ..errors import InputError

_SLACK = 1e-7


class Triangles:
    """Points find their triangle through square buckets that list those near them."""

    def __init__(self, corners: Array) -> None:
        """corners has shape (triangles, 3, 3), with x, y and z last."""
        corners = corners[np.isfinite(corners).all(axis=(1, 2))]
        u, v = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        area = u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]
        kept = np.abs(area) > 1e-14
        if not kept.any():
            raise InputError("The terrain has no triangle with an area.")
        self._first, self._u, self._v = corners[kept, 0], u[kept], v[kept]
        self._area = area[kept]
        low, high = corners[kept, :, :2].min(axis=1), corners[kept, :, :2].max(axis=1)
        (left, bottom), (right, top) = low.min(axis=0), high.max(axis=0)
        self.bounds = float(left), float(bottom), float(right), float(top)
        self._size = float(np.sqrt(np.mean((high - low).max(axis=1) ** 2))) / 2
        self._columns = int((right - left) / self._size) + 3

        first, last = self._bucket(low - _SLACK), self._bucket(high + _SLACK)
        spans = last - first + 1
        counts = spans.prod(axis=1)
        owner = np.repeat(np.arange(counts.size), counts)
        rank = np.arange(owner.size) - (counts.cumsum() - counts)[owner]
        up, along = np.divmod(rank, spans[owner, 0])
        keys = (first[owner, 1] + up) * self._columns + first[owner, 0] + along
        order = np.argsort(keys, kind="stable")
        self._keys, self._owners = keys[order], owner[order]

    def __call__(self, x: Array, y: Array) -> Array:
        points, values = np.column_stack([x.ravel(), y.ravel()]), np.full(
            x.size, np.nan
        )
        low, high = np.reshape(self.bounds, (2, 2)) + [[-_SLACK], [_SLACK]]
        sought = np.flatnonzero(((low <= points) & (points <= high)).all(axis=1))
        keys = self._bucket(points[sought]) @ (1, self._columns)
        entry = np.searchsorted(self._keys, keys, "left")
        end = np.searchsorted(self._keys, keys, "right")
        while (going := (entry < end) & np.isnan(values[sought])).any():
            sought, entry, end = sought[going], entry[going], end[going]
            values[sought] = self._within(self._owners[entry], points[sought])
            entry += 1
        return values.reshape(x.shape)

    def _bucket(self, points: Array) -> NDArray[np.int64]:
        return np.asarray((points - self.bounds[:2]) // self._size + 1, np.int64)

    def _within(self, triangle: NDArray[Any], points: Array) -> Array:
        """The level at each point, or NaN if it lies outside its triangle."""
        first, u, v = self._first[triangle], self._u[triangle], self._v[triangle]
        x, y = (points - first[:, :2]).T
        s = (x * v[:, 1] - y * v[:, 0]) / self._area[triangle]
        t = (y * u[:, 0] - x * u[:, 1]) / self._area[triangle]
        inside = (s >= -_SLACK) & (t >= -_SLACK) & (s + t <= 1 + _SLACK)
        return np.where(inside, first[:, 2] + s * u[:, 2] + t * v[:, 2], np.nan)
