"""A river's bed between surveyed cross-sections.

Thalweg is joined to thalweg, bank to bank and end to end, and points between them at
the same share of the way. The sections between are turned with the river's course.
Points in plan are complex numbers.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._support.arguments import Array
from ..errors import InputError
from . import banks

# Strips of triangles from one section to the next.
_STRIPS = 16
# A section that is this much wider than the next may take in more than the channel.
_WIDER = 1.5


def triangles_between(sections: list[Array], centerline: Array | None) -> Array:
    """(triangles, 3, 3), from (n, 3) sections in their order along the river.

    Those nearest the thalweg come first, and so hold where a plain overlaps a bend.
    """
    survey = _Survey(sections, centerline)
    course, heading = _course(survey.middles, centerline)
    triangles, widths = [], []
    for n, joins in enumerate(survey.joins):
        along = slice(n * _STRIPS, (n + 1) * _STRIPS + 1)
        ends = survey.sections[n : n + 2]
        reach, width = _reach(ends, joins, course[along], heading[along])
        triangles.append(reach)
        widths.append(width)
    order = np.concatenate(widths).argsort(kind="stable")
    return np.take(np.concatenate(triangles), order, axis=0)


def channel_offsets(sections: list[Array], centerline: Array) -> Any:
    """From the middle of each section to that of its channel.

    The sections' places across the river are not known yet, and so cannot tell which of
    several channels is the river.
    """
    survey = _Survey(sections, centerline)
    for section in survey.sections:
        if section.has_rivals:
            raise InputError(
                f"The section near {_place(section.middle)} has several channels. Trim "
                "it to the river's, or give the sections as x, y and z."
            )
    return survey.middles - [section.middle for section in survey.sections]


class _Section:
    def __init__(self, points: Array) -> None:
        self.plan, self.levels = _plan(points), points[:, 2]
        # A vertical wall is given a trace of width, so that its two ends stay apart.
        self.across = distances(self.plan) + 1e-6 * np.arange(len(points))
        self.width = self.across[-1]
        self.middle = self.plan[[0, -1]].mean()
        lowest = np.flatnonzero(self.levels == self.levels.min())
        self.thalweg = self.across[lowest[[0, -1]]].mean()
        if not 0 < self.thalweg < self.width:
            self.thalweg = self.width / 2
        self.has_rivals = False

    def at(self, across: Any) -> Any:
        return np.interp(across, self.across, self.plan)

    def choose_channel(self, depth: float, guides: list[complex], line: Any) -> None:
        """Of those half so deep, the one nearest the line, or else the guides."""
        lows = banks.hollows(self.levels, depth / 2) if depth else []
        if not lows:
            return
        self.has_rivals = len(lows) > 1
        if line is None:
            detours = sum(abs(self.plan[lows] - guide) for guide in guides)
        else:
            detours = _project(self.plan[lows], line)[1]
        first = lows[np.argmin(detours)]
        level_points = np.cumprod(self.levels[first:] == self.levels[first]).sum()
        self.thalweg = self.across[[first, first + level_points - 1]].mean()

    def turn_left_first(self, heading: complex) -> None:
        if ((self.plan[0] - self.plan[-1]) / heading).imag <= 0:
            self.plan, self.levels = self.plan[::-1], self.levels[::-1]
            self.across = self.width - self.across[::-1]
            self.thalweg = self.width - self.thalweg

    def side(self, sign: int) -> banks.Side:
        """The left for −1, and the right for 1."""
        widths = sign * (self.across - self.thalweg)[::sign]
        widths = np.append(0, widths[widths > 0])
        levels = np.interp(self.thalweg + sign * widths, self.across, self.levels)
        return banks.Side(widths, levels)


class _Survey:
    """Sections from left to right, what is joined in each reach, and the river's way.

    A reach's joins are rows of two distances: across its first section, and its second.
    """

    def __init__(self, points: list[Array], centerline: Array | None) -> None:
        if len(points) < 2:
            raise InputError(
                f"A terrain needs at least two sections, not {len(points)}."
            )
        self.sections = [_Section(_checked(n, each)) for n, each in enumerate(points)]
        middles = np.array([section.middle for section in self.sections])
        line = None if centerline is None else _line(centerline)
        way, is_uneven = _find_way(self.sections, line)
        if centerline is None:
            _check_order(self.sections, way)
        headings = _course(way, centerline)[1][::_STRIPS]
        for section, heading in zip(self.sections, headings):
            section.turn_left_first(heading)
        self.joins, channels = _join(self.sections)
        follows_channel = is_uneven or _bending(channels) < _bending(middles)
        self.middles = channels if follows_channel else middles


def _find_way(sections: list[_Section], line: Any) -> tuple[Any, bool]:
    """A point in the channel of each section, and whether any is wide beside others."""
    way = np.array([section.middle for section in sections])
    narrow: dict[int, _Section] = {}

    def choose(n: int, guides: list[complex]) -> None:
        sections[n].choose_channel(np.ptp(narrow[n].levels), guides, line)
        way[n] = sections[n].at(sections[n].thalweg)

    for n, section in enumerate(sections):
        beside = sections[max(n - 1, 0) : n + 2]
        if others := [s for s in beside if section.width > _WIDER * s.width]:
            narrow[n] = others[0]
            choose(n, [other.middle for other in others])
    # In a run of wide sections, each guides the next.
    steps = [(n, n + 1) for n in range(len(sections) - 1)]
    for last, n in steps + [(b, a) for a, b in reversed(steps)]:
        is_next = last in narrow and n not in narrow
        if is_next and sections[n].width > _WIDER * narrow[last].width:
            narrow[n] = narrow[last]
            choose(n, [way[last]])
    return way, bool(narrow)


def _join(sections: list[_Section]) -> tuple[list[Array], Any]:
    """The joins of each reach, and the middle of each section's channel."""
    thalwegs = np.array([section.thalweg for section in sections])
    joins = [[thalwegs[n : n + 2]] for n in range(len(sections) - 1)]
    middles = np.zeros(len(sections), complex)
    for sign in -1, 1:
        sides = [section.side(sign) for section in sections]
        tops: list[list[banks.Point]] = [[] for _ in sides]
        for n, (one, other) in enumerate(zip(sides, sides[1:])):
            for a, b in *banks.match(one, other), (one.end, other.end):
                joins[n].append(thalwegs[n : n + 2] + [sign * a.width, sign * b.width])
                tops[n].append(a)
                tops[n + 1].append(b)
        narrowest = int(np.argmin([section.width for section in sections]))
        for n, top in enumerate(banks.trace(sides, tops, narrowest)):
            middles[n] += sections[n].at(thalwegs[n] + sign * top.width) / 2
    return [np.sort(reach, axis=0) for reach in joins], middles


def _bending(points: Any) -> float:
    steps = np.diff(points)
    return float(np.square(np.angle(steps[1:] * steps[:-1].conj())).sum())


def _check_order(sections: list[_Section], way: Any) -> None:
    """The river passes through each section, and does not turn back at it."""
    steps = np.diff(way)
    for n, section in enumerate(sections[1:-1], 1):
        before, after = steps[n - 1 : n + 1] / (section.plan[-1] - section.plan[0])
        if before.imag * after.imag < 0 and (after * before.conj()).real < 0:
            raise InputError(
                f"The river turns back at the section near {_place(way[n])}. List the "
                "sections in their order along it, or give centerline=."
            )


def _place(point: complex) -> str:
    return f"x = {point.real:.9g}, y = {point.imag:.9g}"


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


def _course(middles: Any, centerline: Array | None) -> tuple[Any, Any]:
    """The river's place and direction at each strip's edge."""
    for place in middles[1:][np.diff(middles) == 0]:
        raise InputError(
            f"Two neighbouring sections lie at the same place, {_place(place)}."
        )
    if centerline is None:
        course = _spline(middles)
    else:
        course = _follow(_line(centerline), middles)
    heading = np.gradient(course)
    return course, heading / np.abs(heading)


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


def _line(centerline: Array) -> Any:
    line = _plan(centerline)
    line = line[np.append(True, np.diff(line) != 0)]
    if len(line) < 2:
        raise InputError("centerline must be at least two different points (x, y).")
    return line


def _project(points: Any, line: Any) -> tuple[Array, Array]:
    """How far each point is along a line, and how far off it."""
    steps = np.diff(line)
    shares = ((points[:, None] - line[:-1]) / steps).real.clip(0, 1)
    misses = np.abs(line[:-1] + shares * steps - points[:, None])
    nearest = misses.argmin(axis=1)
    share = shares[np.arange(len(points)), nearest]
    return distances(line)[nearest] + share * abs(steps[nearest]), misses.min(axis=1)


def _follow(line: Any, middles: Any) -> Any:
    """Points of the centerline at each strip's edge."""
    along, stations = distances(line), _project(middles, line)[0]
    if abs(np.sign(np.diff(stations)).sum()) != len(stations) - 1:
        raise InputError("The sections must follow each other along the centerline.")
    edges = np.arange((len(middles) - 1) * _STRIPS + 1) / _STRIPS
    return np.interp(np.interp(edges, np.arange(len(middles)), stations), along, line)


def _reach(
    ends: list[_Section], joins: Array, course: Any, heading: Any
) -> tuple[Array, Array]:
    """Its triangles, and how far each lies from the thalweg."""
    thalwegs = np.array([section.thalweg for section in ends])
    # Shares run from −1 at the left end, over 0 at the thalweg, to 1 at the right.
    sides = np.where(joins < thalwegs, thalwegs, joins[-1] - thalwegs)
    known = ((joins - thalwegs) / sides).mean(axis=1)
    own = [np.interp(s.across, joined, known) for s, joined in zip(ends, joins.T)]
    shares = np.unique(np.concatenate([*own, known, np.linspace(-1, 1, 9)]))
    offsets, levels, widths = [], [], []
    for section, joined, end in zip(ends, joins.T, (0, -1)):
        across = np.interp(shares, known, joined)
        offsets.append((section.at(across) - course[end]) / heading[end])
        levels.append(np.interp(across, section.across, section.levels))
        widths.append(abs(across[1:] + across[:-1] - 2 * section.thalweg) / 2)
    t = np.linspace(0, 1, _STRIPS + 1)[:, None]
    plan = course[:, None] + heading[:, None] * ((1 - t) * offsets[0] + t * offsets[1])
    nodes = np.stack([plan.real, plan.imag, (1 - t) * levels[0] + t * levels[1]], -1)
    a, b, c, d = nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]
    halves = np.stack([a, b, c], axis=2), np.stack([a, c, d], axis=2)
    by_triangle = np.tile(np.maximum(*widths), 2 * _STRIPS)
    return np.reshape(halves, (-1, 3, 3)), by_triangle
