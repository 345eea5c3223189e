"""Points that stand in rows and columns, and so need no triangulation."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.arguments import Array

Indices = NDArray[np.intp]


class Lattice:
    """Bilinear in each rectangle that has all its corners, and NaN elsewhere.

    rim holds the points that border on a lacking corner or on the outside. Beyond the
    rectangles, their triangulation is that of all the points.
    """

    def __init__(self, x: Array, y: Array, z: Array) -> None:
        self._xs, self._ys = np.unique(x), np.unique(y)
        # A spare column keeps the end of a row from touching the start of the next.
        self._stride = self._xs.size + 1
        keys = np.searchsorted(self._ys, y) * self._stride + np.searchsorted(
            self._xs, x
        )
        order = np.argsort(keys, kind="stable")
        self._keys, self._z = keys[order], z[order]
        self.rim = order[~self._are_enclosed()]

    @classmethod
    def of(cls, x: Array, y: Array, z: Array) -> Lattice | None:
        """None if points repeat, or if most of them lack a neighbour."""
        lattice = cls(x, y, z)
        repeats = (lattice._keys[1:] == lattice._keys[:-1]).any()
        return None if repeats or 2 * lattice.rim.size > x.size else lattice

    def __call__(self, x: Array, y: Array) -> Array:
        column, along = _locate(self._xs, x)
        row, up = _locate(self._ys, y)
        key = row * self._stride + column
        below = (1 - along) * self._level(key) + along * self._level(key + 1)
        key += self._stride
        above = (1 - along) * self._level(key) + along * self._level(key + 1)
        return np.asarray((1 - up) * below + up * above)

    def _find(self, keys: Indices) -> tuple[Indices, Any]:
        """Where each key is, and whether it is there at all."""
        places = np.searchsorted(self._keys, keys).clip(max=self._keys.size - 1)
        return places, self._keys[places] == keys

    def _level(self, keys: Indices) -> Array:
        places, is_there = self._find(keys)
        return np.where(is_there, self._z[places], np.nan)

    def _are_enclosed(self) -> NDArray[np.bool_]:
        """Whether each point has all eight neighbours."""
        keys = self._keys
        is_flanked = np.zeros(keys.size, bool)
        is_flanked[1:-1] = keys[2:] - keys[:-2] == 2
        is_enclosed = is_flanked.copy()
        for step in -self._stride, self._stride:
            places, is_there = self._find(keys + step)
            is_enclosed &= is_there & is_flanked[places]
        return is_enclosed


def _locate(lines: Array, values: Array) -> tuple[Indices, Array]:
    """The line before each value, and its share of the way to the next; NaN outside."""
    before = (np.searchsorted(lines, values) - 1).clip(0, lines.size - 2)
    share = (values - lines[before]) / (lines[before + 1] - lines[before])
    return before, np.where((share >= 0) & (share <= 1), share, np.nan)
