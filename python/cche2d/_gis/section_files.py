"""Cross-sections from iRIC's .riv, from tables, and from lines with levels."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from .._support.arguments import Array, as_array, as_path
from ..errors import InputError
from .data import Data, read_text
from .places import as_shapes, is_shape
from .sections import channel_offsets, distances
from .shape_files import suffix
from .words import split_words, to_number


def as_sections(
    value: Any, centerline: Array | None, crs: str
) -> tuple[list[Array], str]:
    """Each as (n, 3) points, and their coordinate system: crs, or else their own."""
    is_file = isinstance(value, (str, os.PathLike))
    if is_file and not is_shape(value):
        path = as_path(value).decode()
        if suffix(path) == ".riv":
            return _read_riv(path), crs
        table = Data("stations", path, {})
        if "along" in table.names:
            return _place_stations(path, table, centerline), crs
    if is_file or is_shape(value):
        shapes = [shape.with_si_levels() for shape in as_shapes("sections", value)]
        crs = crs or next((shape.crs for shape in shapes), "")
        return [part[0] for shape in shapes for part in shape.in_crs(crs).parts], crs
    if not hasattr(value, "__iter__"):
        raise InputError(f"sections must be a list or a file, not {value!r}.")
    return [as_array(f"sections[{n}]", item) for n, item in enumerate(value)], crs


def _points(plan: Any, levels: Array) -> Array:
    return np.column_stack([plan.real, plan.imag, levels])


def _place_stations(path: str, table: Data, centerline: Array | None) -> list[Array]:
    """At right angles to the centerline, with the middles of their channels on it."""
    if centerline is None:
        raise InputError(f"{path}: stations are not x and y. Give centerline= too.")
    along, across, z = table["along"], table["across"], table["z"]
    line = centerline[::-1, 0] + 1j * centerline[::-1, 1]
    upstream = distances(line)
    if along.min() < 0 or along.max() > upstream[-1] * (1 + 1e-3):
        raise InputError(
            f"{path}: its river stations run from {along.min():g} to {along.max():g} "
            f"m, but those of the centerline from 0 to {upstream[-1]:g} m."
        )
    sections = []
    for station in np.unique(along):
        rows = along == station
        offsets = across[rows] - (across[rows].min() + across[rows].max()) / 2
        reach = np.ptp(offsets) / 2 or 1
        below, middle, above = np.interp(
            [station - reach, station, station + reach], upstream, line
        )
        rightwards = 1j * (above - below) / abs(above - below)
        sections.append(_points(middle + offsets * rightwards, z[rows]))
    shifts = channel_offsets(sections, centerline)
    return [s - [shift.real, shift.imag, 0] for s, shift in zip(sections, shifts)]


def _read_riv(path: str) -> list[Array]:
    """Each line of #survey has a name, and x and y of the left and the right bank.

    In #x-section, a name and a count lead that many pairs of a distance from the left
    bank and a level. As in iRIC, the points are sorted by distance, and the sections by
    name if all names are numbers.
    """
    lines = read_text(path).split("\n")
    banks: dict[str, tuple[complex, complex]] = {}
    profiles: dict[str, list[float]] = {}
    spans: dict[str, slice] = {}
    block, name, missing = "", "", 0
    for number, line in enumerate(lines, 1):
        words = split_words(line)
        try:
            if not words:
                continue
            if words[0].startswith("#"):
                block = words[0].lower()
            elif block == "#survey":
                x0, y0, x1, y1 = map(to_number, words[1:5])
                banks[_name(words[0])] = complex(x0, y0), complex(x1, y1)
            elif block == "#x-section" and missing <= 0:
                name, missing = _name(words[0]), 2 * int(words[1])
                profiles[name], spans[name] = [], _span(words[2:])
            elif block == "#x-section":
                profiles[name] += map(to_number, words)
                missing -= len(words)
                if missing < 0:
                    raise ValueError
        except (ValueError, IndexError):
            raise InputError(
                f"{path}, line {number}: it does not fit {block}."
            ) from None
    if not banks:
        raise InputError(f"{path}: it holds no sections under #survey.")
    if missing:
        raise InputError(f"{path}: section {name} lacks {missing} of its numbers.")
    sections = []
    for name in _in_order(list(banks)):
        left, right = banks[name]
        if name not in profiles or left == right:
            raise InputError(f"{path}: section {name} has no levels, or no width.")
        pairs = np.reshape(profiles[name], (-1, 2))
        across, levels = pairs[pairs[:, 0].argsort(kind="stable")][spans[name]].T
        rightwards = (right - left) / abs(right - left)
        sections.append(_points(left + across * rightwards, levels))
    return sections


def _span(indices: list[str]) -> slice:
    """Four may follow a count. The outer two, from 1, bound the points in use."""
    if len(indices) < 4:
        return slice(None)
    return slice(max(int(indices[0]) - 1, 0), int(indices[3]) or None)


def _in_order(names: list[str]) -> list[str]:
    try:
        return sorted(names, key=to_number)
    except ValueError:
        return names


def _name(word: str) -> str:
    """0.10 and 0.1 are one section."""
    try:
        return str(to_number(word))
    except ValueError:
        return word
