"""Seeded ordinary rivers: curved and rough, with pools, flood plains and levees."""

from dataclasses import dataclass

import numpy as np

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
        span = (CELLS[1] - last, CELLS[1] - first) if mirrored else (first, last)
        per_width = cche2d.Series(times, flows / ((last - first) * self.spacing))
        rated_flows, heights = self.rating()
        inlets = {
            "discharge": cche2d.Discharge("west", cche2d.Series(times, flows)),
            "unit-discharge": cche2d.UnitDischarge("west", per_width, span=span),
            "stage": cche2d.Stage("west", self.stage(0)),
        }
        outlets = {
            "stage": cche2d.Stage("east", self.stage(-1)),
            "normal-depth": cche2d.NormalDepth("east", self.slope),
            "rating-curve": cche2d.RatingCurve(
                "east", rated_flows, self.datum[0, -1] + heights
            ),
            "radiation": cche2d.Radiation("east"),
        }
        return [inlets[self.inlet], outlets[self.outlet]]

    def model(self, start, mirrored=False, **settings):
        """A mirrored river has its rows in the other order too."""
        rows = slice(None, None, -1 if mirrored else 1)
        y = -self.y if mirrored else self.y
        model = cche2d.Model(
            cche2d.Mesh(self.x[rows], y[rows], self.bed[rows]),
            surface=self.datum[rows] + 1.3 * self.depth if start == "wet" else None,
            friction=cche2d.Manning(self.n),
            boundaries=self.boundaries(mirrored),
            threads=1,
            **settings,
        )
        if start == "rainy":
            model.set_field("depth", 0.02)  # what a cloudburst has left everywhere
        return model


def random_river(seed):
    random = np.random.default_rng(seed)

    def log_uniform(least, most):
        return float(np.exp(random.uniform(np.log(least), np.log(most))))

    width = log_uniform(10, 150)
    depth = 0.35 * width**0.4 * random.uniform(0.7, 1.3)
    slope, n = log_uniform(1e-4, 3e-3), random.uniform(0.025, 0.045)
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
