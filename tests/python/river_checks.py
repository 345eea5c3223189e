"""What must hold on any ordinary river.

As a script it tries a range of seeds: python river_checks.py FIRST END
"""

import sys
import warnings

import numpy as np
from checkpoints import stored_field
from random_rivers import CELLS, STARTS, corner_mean, random_river, varied_river
from rivers import G, volume

import cche2d

# Limits, as shares of the bankfull depth.
SAME_LEVEL, HEAD_GAIN, OUTLET_LAW = 0.01, 0.01, 0.03

# Radiation has only the river's mean slope to go by.
RADIATION_LAW = 0.15

# A flood that takes more steps has stalled. Most take under 100.
MOST_STEPS = 2000


def thalweg_levels(river, model, mirrored=False):
    """Ponds on the plains keep what the start left in them, so they are left out."""
    levels = model.get_field("surface", "cells")[:: -1 if mirrored else 1]
    rows, columns = map(corner_mean, river.node_places)
    in_thalweg = abs(rows - (sum(river.channel) // 2 + 0.5)) < 0.9
    return levels[in_thalweg & (abs(columns - CELLS[0] / 2) < CELLS[0] / 2)]


def head_gain(river, model):
    """The largest rise of the total head from any section to one downstream.

    A section's head is the mean over its cells, weighted by their discharge.
    """
    active = model.mesh.active
    depth, level, u, v = (
        model.get_field(name, "cells")[active]
        for name in ("depth", "surface", "u", "v")
    )
    columns = corner_mean(river.node_places[1])[active]
    sections = np.clip(columns.astype(int), 0, CELLS[0] - 1)
    across = np.diff(river.x + 1j * river.y, axis=0)[0]
    across = (across[1:] + across[:-1])[sections]
    flow = depth * (u * across.imag - v * across.real)
    energy = flow * (level + (u**2 + v**2) / (2 * G))
    head = np.bincount(sections, energy) / np.bincount(sections, flow)
    return (head - np.minimum.accumulate(head)).max()


class Outlet:
    """The section at a river's outlet, as strips."""

    def __init__(self, river, model):
        self.river, mesh = river, model.mesh
        edges = dict(model._handle.edges("openings"))["east"]
        rows = river.node_places[0].ravel()[edges]
        self.in_channel = abs(rows.mean(axis=1) - sum(river.channel) / 2) < 4
        parts = np.linspace(0, 1, 13)[1::2] if river.subgrid else np.array([0.5])
        self.widths = river.spacing * abs(np.diff(rows)) / parts.size
        x, y, bed = (each.ravel()[edges] for each in (mesh.x, mesh.y, mesh.bed))
        x, y, bed = (each[:, :1] + parts * np.diff(each) for each in (x, y, bed))
        self.beds = river.terrain(x, y) if river.subgrid else bed

        # Of the two cells at an edge, the inactive one holds the level there.
        row, column = np.unravel_index(edges[:, 0], mesh.shape)
        is_along_row = edges[:, 1] == edges[:, 0] + 1
        is_inside = np.pad(mesh.active, 1)[row + 1, column + 1]
        self.ghosts = (
            row + 1 - (is_inside & is_along_row),
            column + 1 - (is_inside & ~is_along_row),
        )
        self.datum = np.nanmax(
            mesh.bed - stored_field(model, "bed")[1:, 1:], where=mesh.used, initial=-1e9
        )

    def moment(self, levels, power):
        """The integral of h ** power across it, with levels by edge."""
        depths = np.maximum(levels[..., None] - self.beds, 0)
        return (self.widths * depths**power).sum(axis=(-2, -1))

    def error(self, model):
        """How far the level at the opening is from that of the outlet's law.

        A law below critical depth gives way to a free fall. Supercritical flow sweeps
        away a level that is below its sequent depth.
        """
        own = self.datum + stored_field(model, "level")[self.ghosts]
        depths = np.maximum(own - self.beds.min(axis=1), 0)
        level = np.average(own, weights=self.in_channel * depths**2 + 1e-30)
        outflow = -model.discharge("east")

        # Each body of water has its own level, so all are shifted alike.
        shifts = np.linspace(-2, 2, 801) * self.river.depth
        levels = np.where(depths > 1e-3, own, -1e9) + shifts[:, None]
        flowing = self.moment(levels, 1.5)
        to_critical = np.interp(outflow, np.sqrt(G) * flowing, shifts)
        to_law = self.shift_to_law(model, level, outflow, levels, shifts)
        if to_critical < 0:
            return -max(to_law, to_critical)

        # The flux of momentum and the pressure, with speeds that go as the root of h.
        force = self.moment(levels, 2) * ((outflow / (flowing + 1e-30)) ** 2 + G / 2)
        slow = shifts >= to_critical
        to_sequent = np.interp(force[400], force[slow], shifts[slow])
        return -max(to_law - to_sequent, 0)

    def shift_to_law(self, model, level, outflow, levels, shifts):
        river = self.river
        if river.outlet == "stage":
            stage = river.stage(-1)
            return np.interp(model.time, stage.times, stage.values) - level
        if river.outlet == "normal-depth":
            carried = self.moment(levels, 5 / 3) * np.sqrt(river.slope) / river.n
            return np.interp(outflow, carried, shifts)
        return river.datum[0, -1] + np.interp(outflow, *river.rating()) - level


def flood_run(river, start, **settings):
    """The thalweg's levels at twelve times of the flood, and the passes they took."""
    model = start.copy(**settings)
    levels = []
    for time in np.linspace(0, river.duration, 13)[1:]:
        model.run(time)
        levels.append(thalweg_levels(river, model))
    return np.array(levels), model.statistics.passes - start.statistics.passes


def step_efficiency(seed):
    """The RMS error of automatic steps (m), and their passes over those of the
    cheapest fixed step that is as accurate."""
    river = random_river(seed)
    start = settled(river, "wet")
    right, cheapest = flood_run(river, start, dt=river.duration / 1440)

    def error_and_passes(**settings):
        levels, passes = flood_run(river, start, **settings)
        return np.sqrt(np.mean((levels - right) ** 2)), passes

    error, passes = error_and_passes()
    for steps in 12, 24, 36, 48, 60, 72, 96, 144, 240, 480:
        if steps < cheapest:
            fixed_error, fixed_passes = error_and_passes(dt=river.duration / steps)
            if fixed_error <= error:
                cheapest = min(cheapest, fixed_passes)
    return error, passes / cheapest


def imbalance(model):
    budget = model.budget("water")
    booked = budget.initial + budget.inflow - budget.outflow + budget.sources
    return abs(volume(model) - booked) / (budget.initial + budget.inflow)


def settled(river, start, mirrored=False):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cche2d.ConvergenceWarning)
        model = river.model(start, mirrored)
        model.spin_up(1e-5, max_steps=3000)
    return model


class Stall(Exception):
    pass


def run_flood(river, model, read):
    """What a function reads from the model, at eight times of the flood."""
    first, readings = model.steps, []
    for time in np.linspace(0, river.duration, 9)[1:]:
        model.run(time)
        if model.steps > first + MOST_STEPS:
            raise Stall(f"stalls: {model.steps - first} steps reach {time:.0f} s")
        readings.append(read(model))
    return np.array(readings)


def measure(river):
    """Each measure of a river, with its limit. Levels are in bankfull depths."""
    models = {start: settled(river, start) for start in STARTS}
    steady = [thalweg_levels(river, model) for model in models.values()]
    model, mirror = models[river.start], settled(river, river.start, mirrored=True)
    outlet = Outlet(river, model)
    gain, steady_error = head_gain(river, model), outlet.error(model)

    # Equal steps, since automatic ones would differ by their own error.
    dt = river.duration / 96
    levels = run_flood(river, model.copy(dt=dt), lambda m: thalweg_levels(river, m))
    mirrored_levels = run_flood(
        river, mirror.copy(dt=dt), lambda m: thalweg_levels(river, m, mirrored=True)
    )
    errors = run_flood(river, model, outlet.error)

    radiates = river.outlet == "radiation"
    law = abs(steady_error) if radiates else np.abs([steady_error, *errors]).max()
    return {
        "volume": (imbalance(model), 1e-12),
        "head gain": (gain / river.depth, HEAD_GAIN),
        "outlet's law": (law / river.depth, RADIATION_LAW if radiates else OUTLET_LAW),
        "start": (np.ptp(steady, axis=0).max() / river.depth, SAME_LEVEL),
        "mirror": (np.abs(levels - mirrored_levels).max() / river.depth, SAME_LEVEL),
    }


def faults_of(seed):
    try:
        measures = measure(varied_river(seed))
    except (cche2d.SolverError, Stall) as error:
        return [str(error)]
    return [
        f"{name} {value:.2g} > {limit}"
        for name, (value, limit) in measures.items()
        if not value <= limit
    ]


if __name__ == "__main__":
    failed = False
    for seed in range(*map(int, sys.argv[1:])):
        river, faults = varied_river(seed), faults_of(seed)
        failed |= bool(faults)
        verdict = "; ".join(faults) or "ok"
        print(f"{seed} {river}: {verdict}", flush=True)
    sys.exit(failed)
