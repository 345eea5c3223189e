"""Where the channel lies in a cross-section, and which banks of two sections match.

Sections may reach different distances over the plain. Joining their ends would then
stretch the channel of one over the plain of the next.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._support.arguments import Array

# A bank's top is where the mean depth, having grown, falls again by this share.
_FALL = 0.1


class Point(NamedTuple):
    """width (m) is from the thalweg, and height that of the highest ground so far."""

    width: float
    height: float
    # By how much the mean depth falls beyond it (m).
    fall: float = 0

    def likeness(self, other: Point) -> float:
        """1 if they are the same, and less the more they differ in size."""
        return _ratio(self.width, other.width) * _ratio(self.height, other.height)


class Side:
    """A section from its thalweg to one end."""

    def __init__(self, widths: Array, levels: Array) -> None:
        self._widths = np.union1d(widths, np.linspace(0, widths[-1], 65))
        ground = np.interp(self._widths, widths, levels) - levels[0]
        self._heights = np.maximum.accumulate(ground)
        self.end = Point(widths[-1], self._heights[-1])
        self.banks = self._find_banks()

    def reaching(self, height: float) -> Point:
        """Where it first gets so high, or as high as it ever does."""
        height = min(height, self.end.height) * (1 - 1e-9)
        after = max(int(np.searchsorted(self._heights, height)), 1)
        step = slice(after - 1, after + 1)
        width = np.interp(height, self._heights[step], self._widths[step])
        return Point(float(width), height)

    def _find_banks(self) -> list[Point]:
        """The peaks of the mean depth as the water rises. The end may be one."""
        widths, heights = self._widths[1:], self._heights[1:]
        areas = np.cumsum(np.diff(self._heights) * (self._widths[:-1] + widths) / 2)
        depths = (areas / widths).tolist()
        peaks: list[tuple[int, float]] = []
        top, least = 0, depths[0]
        for n, depth in enumerate(depths):
            has_fallen = least < (1 - _FALL) * depths[top]
            if has_fallen and least < (1 - _FALL) * depth:
                peaks.append((top, depths[top] - least))
                top, least = n, depth
            elif depth > depths[top]:
                top, least = n, depth
            least = min(least, depth)
        peaks.append((top, depths[top] - least))
        slight = _FALL * max(fall for _, fall in peaks)
        kept = [peak for peak in peaks[:-1] if peak[1] > slight] + peaks[-1:]
        return [Point(widths[n], heights[n], fall) for n, fall in kept]


def match(one: Side, other: Side) -> list[tuple[Point, Point]]:
    """The points to join besides thalwegs and ends, with the plainest banks first."""

    def plainness(pair: tuple[Point, Point]) -> float:
        return (pair[0].fall + pair[1].fall) * pair[0].likeness(pair[1])

    def fits(a: Point, b: Point) -> bool:
        """Joins must not cross."""
        return all((a.width - c.width) * (b.width - d.width) > 0 for c, d in joins)

    joins: list[tuple[Point, Point]] = []
    as_they_end = one.end.likeness(other.end)
    pairs = [(a, b) for a in one.banks for b in other.banks if a.fall + b.fall > 0]
    for a, b in sorted(pairs, key=plainness, reverse=True):
        # A ledge in one section is not the end of the other, unless it is more alike.
        least = 0.5 if joins else as_they_end / (4 if a.fall and b.fall else 1)
        if a.likeness(b) > least and fits(a, b):
            joins.append((a, b))

    # A valley's side may go on up from the bank without a ledge.
    cuts = (one.end, other.reaching(one.end.height))
    if one.end.width > other.end.width:
        cuts = (one.reaching(other.end.height), other.end)
    is_nearer = _ratio(cuts[0].width, cuts[1].width) > 2 * _ratio(
        one.end.width, other.end.width
    )
    return joins + [cuts] if is_nearer and fits(*cuts) else joins


def trace(sides: list[Side], tops: list[list[Point]], start: int) -> list[Point]:
    """One bank all along the river, from the points that are joined in each section.

    It is the plainest at the start, or else the end, and then the one most like it.
    """
    slight = _FALL * max(top.fall for own in tops for top in own)
    plain = [top for top in tops[start] if top.fall > slight]
    bank = {start: max(plain, key=lambda top: top.fall, default=max(tops[start]))}
    for n in *range(start + 1, len(tops)), *range(start - 1, -1, -1):
        last = bank[n - 1 if n > start else n + 1]
        bank[n] = max(tops[n], key=last.likeness)
        if last.likeness(bank[n]) < 0.5:
            bank[n] = max(bank[n], sides[n].reaching(last.height), key=last.likeness)
    return [bank[n] for n in range(len(tops))]


def hollows(levels: Array, depth: float) -> list[int]:
    """The lowest point of each channel that is so deep on both sides."""
    found, rim, lowest = [], levels[0], 0
    for n, level in enumerate(levels):
        is_sunk = rim - levels[lowest] >= depth
        if is_sunk and level - levels[lowest] >= depth:
            found.append(lowest)
            rim, lowest = level, n
        elif level > rim and not is_sunk:
            rim, lowest = level, n
        elif level < levels[lowest]:
            lowest = n
    return found


def _ratio(a: float, b: float) -> float:
    return min(a, b) / max(a, b) if a and b else 0
