"""A river's bed between surveyed cross-sections.

Each section is parted at its lowest point, and points at the same share of the way from
there to a bank are joined. So the thalweg runs from one lowest point to the next. The
sections between are turned with the river's course. Points in plan are complex numbers.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._support.arguments import Array
from ..errors import InputError

# Strips of triangles from one section to the next.
_STRIPS = 16


def triangles_between(sections: list[Array], centerline: Array | None) -> Array:
    """(triangles, 3, 3), from (n, 3) sections in their order along the river."""
    if len(sections) < 2:
        raise InputError(f"A terrain needs at least two sections, not {len(sections)}.")
    sections = [_checked(n, section) for n, section in enumerate(sections)]
    middles = np.array([_plan(section[[0, -1]]).mean() for section in sections])
    if (np.diff(middles) == 0).any():
        raise InputError("Two neighbouring sections lie at the same place.")
    course = _spline(middles) if centerline is None else _follow(centerline, middles)
    heading = np.gradient(course)
    heading /= np.abs(heading)
    sections = [_left_first(s, h) for s, h in zip(sections, heading[::_STRIPS])]
    reaches = []
    for n in range(len(sections) - 1):
        along = slice(n * _STRIPS, (n + 1) * _STRIPS + 1)
        reaches.append(_reach(sections[n : n + 2], course[along], heading[along]))
    return np.concatenate(reaches)


def distances(points: Any) -> Array:
    """Along a line of complex points, from its start."""
    return np.concatenate([[0], np.nancumsum(np.abs(np.diff(points)))])


def _plan(points: Array) -> Any:
    return points[:, 0] + 1j * points[:, 1]


def _checked(n: int, section: Array) -> Array:
    is_shaped = section.shape[1:] == (3,) and len(section) >= 2
    if not is_shaped or not np.isfinite(section).all():
        raise InputError(f"sections[{n}] must be at least two points (x, y, z).")
    if (section[0, :2] == section[-1, :2]).all():
        raise InputError(f"sections[{n}] has no width.")
    return section


def _left_first(section: Array, heading: complex) -> Array:
    first, last = _plan(section[[0, -1]])
    return section if ((first - last) / heading).imag > 0 else section[::-1]


def _spline(middles: Any) -> Any:
    """Hermite's cubics through the middles, at each strip's edge."""
    along = distances(middles)
    slopes = np.gradient(middles, along, edge_order=2 if len(middles) > 2 else 1)
    t, length = np.arange(_STRIPS) / _STRIPS, np.diff(along)[:, None]
    points = middles[:-1, None] + np.diff(middles)[:, None] * t * t * (3 - 2 * t)
    points += (
        length * t * (1 - t) * (slopes[:-1, None] * (1 - t) - slopes[1:, None] * t)
    )
    return np.append(points, middles[-1])


def _follow(centerline: Array, middles: Any) -> Any:
    """Points of the centerline at each strip's edge."""
    line = _plan(centerline)
    line = line[np.append(True, np.diff(line) != 0)]
    if len(line) < 2:
        raise InputError("centerline must be at least two different points (x, y).")
    along, steps = distances(line), np.diff(line)
    shares = ((middles[:, None] - line[:-1]) / steps).real.clip(0, 1)
    nearest = np.abs(line[:-1] + shares * steps - middles[:, None]).argmin(axis=1)
    share = shares[np.arange(len(middles)), nearest]
    stations = along[nearest] + share * np.abs(steps[nearest])
    if abs(np.sign(np.diff(stations)).sum()) != len(stations) - 1:
        raise InputError("The sections must follow each other along the centerline.")
    edges = np.arange((len(middles) - 1) * _STRIPS + 1) / _STRIPS
    return np.interp(np.interp(edges, np.arange(len(middles)), stations), along, line)


def _shares(section: Array) -> Array:
    """−1 at the left bank, 0 at the lowest point, and 1 at the right bank."""
    # A vertical wall is given a trace of width, so that its two ends stay apart.
    across = distances(_plan(section)) + 1e-6 * np.arange(len(section))
    lowest = np.flatnonzero(section[:, 2] == section[:, 2].min())
    thalweg = across[lowest[[0, -1]]].mean()
    if not 0 < thalweg < across[-1]:
        thalweg = across[-1] / 2
    return np.interp(across, [0, thalweg, across[-1]], [-1, 0, 1])


def _reach(ends: list[Array], course: Any, heading: Any) -> Array:
    own = [_shares(section) for section in ends]
    shares = np.unique(np.concatenate([*own, np.linspace(-1, 1, 9)]))
    offsets, levels = [], []
    for section, known, end in zip(ends, own, (0, -1)):
        plan = np.interp(shares, known, _plan(section))
        offsets.append((plan - course[end]) / heading[end])
        levels.append(np.interp(shares, known, section[:, 2]))
    t = np.linspace(0, 1, _STRIPS + 1)[:, None]
    plan = course[:, None] + heading[:, None] * ((1 - t) * offsets[0] + t * offsets[1])
    nodes = np.stack([plan.real, plan.imag, (1 - t) * levels[0] + t * levels[1]], -1)
    a, b, c, d = nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]
    halves = np.stack([a, b, c], axis=2), np.stack([a, c, d], axis=2)
    return np.reshape(halves, (-1, 3, 3))
