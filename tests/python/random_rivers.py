"""Seeded ordinary rivers: curved and rough, with pools, flood plains and levees."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial import KDTree

import cche2d

CELLS = 40, 20
INLETS = "discharge", "discharge", "unit-discharge", "stage"
OUTLETS = "stage", "normal-depth", "rating-curve", "radiation"
STARTS = "wet", "dry", "rainy"


@dataclass
class River:
    """Arrays are by node, with the inlet at column 0. Units are SI."""

    x: np.ndarray
    y: np.ndarray
    bed: np.ndarray
    datum: np.ndarray  # the lowest level of the section, were there no pools
    section: np.ndarray  # heights above that, by row, were there no roughness
    spacing: float  # between rows
    channel: tuple[int, int]  # the rows of its banks
    depth: float  # when bankfull
    slope: float
    n: float
    base_flow: float
    peak_flow: float
    duration: float
    inlet: str
    outlet: str
    start: str
    angle: float | None = None  # of square cells; None for the river's own mesh
    subgrid: bool = False
    rain: float = 0

    def __str__(self):
        mesh = "fitted" if self.angle is None else f"square at {self.angle:.0f}°"
        extras = ["sub-grid"] * int(self.subgrid) + ["rain"] * int(self.rain > 0)
        parts = [self.inlet, self.outlet, f"slope {self.slope:.1g}", mesh, *extras]
        return ", ".join(parts)

    def locate(self, x, y):
        """The row and column of places on the map, as fractions."""
        nodes, places = self.x + 1j * self.y, np.ravel(x + 1j * y)
        tree = KDTree(np.column_stack([self.x.ravel(), self.y.ravel()]))
        nearest = tree.query(np.column_stack([places.real, places.imag]))[1]
        found = np.column_stack(np.unravel_index(nearest, nodes.shape)).astype(float)
        place_of = _bilinear(nodes)
        for _ in range(4):  # Newton's method
            here = place_of(found)
            by_row, by_column = (place_of(found + 1e-6 * e) - here for e in np.eye(2))
            miss, area = 1e-6 * (places - here), (by_row.conj() * by_column).imag
            found[:, 0] += (miss.conj() * by_column).imag / area
            found[:, 1] += (by_row.conj() * miss).imag / area
        return found.T.reshape(2, *np.shape(x))

    def ground(self, rows, columns):
        """The bed between the nodes. Beyond the ends it goes on at the slope."""
        within = np.clip(rows, 0, CELLS[1]), np.clip(columns, 0, CELLS[0])
        heights = _bilinear(self.bed - self.datum)(np.stack(within, axis=-1))
        fall = self.datum[0, 0] - self.datum[0, 1]
        return self.datum[0, 0] - fall * columns + heights

    @cached_property
    def mesh(self):
        """Square cells go on beyond both ends, for the lines to cut."""
        if self.angle is None:
            return cche2d.Mesh(self.x, self.y, self.bed)
        size = self.spacing * (2.4 if self.subgrid else 1.6)
        turn = np.exp(1j * np.radians(self.angle))
        turned = (self.x + 1j * self.y) / turn
        x, y = (
            np.arange(each.min() - 3 * size, each.max() + 3 * size, size)
            for each in (turned.real, turned.imag)
        )
        nodes = turn * (x + 1j * y[:, None])
        rows, columns = self.locate(nodes.real, nodes.imag)
        active = abs(corner_mean(rows) - CELLS[1] / 2) < CELLS[1] / 2
        active &= abs(corner_mean(columns) - CELLS[0] / 2) < CELLS[0] / 2 + 1
        return cche2d.Mesh(nodes.real, nodes.imag, self.ground(rows, columns), active)

    @cached_property
    def node_places(self):
        return self.locate(self.mesh.x, self.mesh.y)

    @cached_property
    def terrain(self):
        """A raster with a third of the rows' spacing."""
        size = self.spacing / 3
        x, y = (
            np.arange(each.min() - 20 * size, each.max() + 20 * size, size)
            for each in (self.x, self.y)
        )
        levels = self.ground(*self.locate(*np.meshgrid(x, y, indexing="ij")))
        between = RegularGridInterpolator((x, y), levels, bounds_error=False)
        return lambda x, y: between((x, y))

    def place(self, column, mirrored, rows=None):
        """Where an end of the river is open, as a boundary's keywords."""
        if self.angle is None:
            span = rows and (
                tuple(CELLS[1] - n for n in rows[::-1]) if mirrored else rows
            )
            return {"side": "east" if column else "west", "span": span}
        ends = _bilinear(self.x + 1j * self.y)([(n, column) for n in rows or (-1, 21)])
        line = np.column_stack([ends.real, -ends.imag if mirrored else ends.imag])
        return {"side": line}

    def capacity(self, heights, level):
        """Manning's discharge below a level, over a section with these heights."""
        depths = np.maximum(level - (heights[1:] + heights[:-1]) / 2, 0)
        return self.spacing * (depths ** (5 / 3)).sum() * np.sqrt(self.slope) / self.n

    def rating(self):
        """Discharges, and their heights above the datum in uniform flow."""
        heights = np.linspace(0.1, 4, 40) * self.depth
        flows = [self.capacity(self.section, height) for height in heights]
        return np.array([0, *flows]), np.array([0, *heights])

    def hydrograph(self):
        times = np.array([0, 0.35, 0.85, 1]) * self.duration
        base, peak = self.base_flow, self.peak_flow
        return times, np.array([base, peak, base, base])

    def stage(self, column):
        """The level of uniform flow through the flood, at one end."""
        times, flows = self.hydrograph()
        levels = self.datum[0, column] + np.interp(flows, *self.rating())
        return cche2d.Series(times, levels)

    def boundaries(self, mirrored):
        times, flows = self.hydrograph()
        first, last = self.channel[0] + 1, self.channel[1] - 1
        per_width = cche2d.Series(times, flows / ((last - first) * self.spacing))
        rated_flows, heights = self.rating()
        top = {**self.place(0, mirrored), "name": "west"}
        channel = {**self.place(0, mirrored, (first, last)), "name": "west"}
        end = {**self.place(CELLS[0], mirrored), "name": "east"}
        inlets = {
            "discharge": cche2d.Discharge(q=cche2d.Series(times, flows), **top),
            "unit-discharge": cche2d.UnitDischarge(q=per_width, **channel),
            "stage": cche2d.Stage(level=self.stage(0), **top),
        }
        outlets = {
            "stage": cche2d.Stage(level=self.stage(-1), **end),
            "normal-depth": cche2d.NormalDepth(slope=self.slope, **end),
            "rating-curve": cche2d.RatingCurve(
                discharges=rated_flows, levels=self.datum[0, -1] + heights, **end
            ),
            "radiation": cche2d.Radiation(**end),
        }
        return [inlets[self.inlet], outlets[self.outlet]]

    def model(self, start, mirrored=False, **settings):
        """A mirrored river has its rows in the other order too."""
        sign = -1 if mirrored else 1
        x, y, bed, active = (
            getattr(self.mesh, name)[::sign] for name in ("x", "y", "bed", "active")
        )
        fall = self.datum[0, 0] - self.datum[0, 1]
        datum = self.datum[0, 0] - fall * self.node_places[1][::sign]
        if self.subgrid:
            settings["subgrid"] = cche2d.Subgrid(
                lambda x, y: self.terrain(x, sign * y), samples=6, progress=False
            )
        model = cche2d.Model(
            cche2d.Mesh(x, sign * y, bed, active),
            surface=datum + 1.3 * self.depth if start == "wet" else None,
            friction=cche2d.Manning(self.n),
            boundaries=self.boundaries(mirrored),
            rain=self.rain or None,
            threads=1,
            **settings,
        )
        if start == "rainy":
            model.set_field("depth", 0.02)  # what a cloudburst has left everywhere
        return model


def varied_river(seed):
    """The same river, but perhaps steep, in rain, and on other kinds of mesh."""
    random = np.random.default_rng([seed, 1])
    is_steep, is_square, is_fine, rains = random.random(4) < (0.2, 0.3, 0.3, 0.25)
    return replace(
        random_river(seed, steepening=10 if is_steep else 1),
        angle=random.uniform(0, 90) if is_square else None,
        subgrid=is_fine,
        rain=rains * random.uniform(2, 40) / 3.6e6,
    )


def random_river(seed, steepening=1):
    random = np.random.default_rng(seed)

    def log_uniform(least, most):
        return float(np.exp(random.uniform(np.log(least), np.log(most))))

    width = log_uniform(10, 150)
    depth = 0.35 * width**0.4 * random.uniform(0.7, 1.3)
    slope, n = steepening * log_uniform(1e-4, 3e-3), random.uniform(0.025, 0.045)
    valley, length = 2.5 * width, random.uniform(15, 25) * width
    along, across = np.meshgrid(
        np.linspace(0, length, CELLS[0] + 1), np.linspace(0, valley, CELLS[1] + 1)
    )

    def wave(least, most):
        """Along the river, with a wavelength between so many widths."""
        wavelength = random.uniform(least, most) * width
        return np.sin(2 * np.pi * along / wavelength + random.uniform(0, 2 * np.pi))

    heading = np.exp(1j * random.uniform(0, 0.7) * wave(10, 16))
    middle = np.cumsum((heading[:, 1:] + heading[:, :-1]) / 2, axis=1)
    middle = np.pad(middle, ((0, 0), (1, 0))) * length / CELLS[0]
    nodes = middle + 1j * heading * (across - valley / 2)

    right_bank = int(random.integers(3, 7))
    channel = right_bank, right_bank + 8
    section = depth * _section(random, *channel)
    in_channel = np.maximum(1 - section / depth, 0)[:, None]
    pools = random.uniform(0, 0.35) * depth * wave(5, 7) * in_channel
    bumps = random.uniform(0, 0.05) * depth * random.standard_normal(along.shape)
    datum = random.choice([0, 370]) - slope * along

    bankfull = 0.6 * width * depth ** (5 / 3) * np.sqrt(slope) / n
    return River(
        x=nodes.real,
        y=nodes.imag,
        bed=datum + section[:, None] + pools + bumps,
        datum=datum,
        section=section,
        spacing=valley / CELLS[1],
        channel=channel,
        depth=depth,
        slope=slope,
        n=n,
        base_flow=random.uniform(0.2, 0.6) * bankfull,
        peak_flow=random.uniform(1, 4) * bankfull,
        duration=log_uniform(3, 72) * 3600,
        inlet=INLETS[seed // 4 % 4],
        outlet=OUTLETS[seed % 4],
        start=STARTS[seed % 3],
    )


def corner_mean(nodes):
    return (nodes[1:, 1:] + nodes[1:, :-1] + nodes[:-1, 1:] + nodes[:-1, :-1]) / 4


def _bilinear(nodes):
    """A function of (row, column), which goes on beyond the nodes."""
    axes = [np.arange(count) for count in nodes.shape]
    return RegularGridInterpolator(axes, nodes, bounds_error=False, fill_value=None)


def _section(random, right_bank, left_bank):
    """Heights by row, in bankfull depths. The left bank may have a levee."""
    rows = np.arange(CELLS[1] + 1)
    off_centre = np.abs(2 * rows - right_bank - left_bank) / (left_bank - right_bank)
    plain = 1 + random.uniform(0, 0.4) * (off_centre - 1)
    heights = np.where(off_centre < 1, off_centre ** random.uniform(2, 4), plain)
    if random.random() < 0.5:
        heights[left_bank + 1 : left_bank + 3] = random.uniform(1.2, 2)
        heights[left_bank + 3 :] = random.uniform(0.3, 1)
    return heights
