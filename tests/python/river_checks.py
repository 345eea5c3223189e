"""What must hold on any ordinary river.

As a script it tries a range of seeds: python river_checks.py FIRST END
"""

import sys
import warnings

import numpy as np
from random_rivers import STARTS, random_river
from rivers import G, volume

import cche2d

# Limits, as shares of the bankfull depth.
SAME_LEVEL, HEAD_GAIN, OUTLET_LAW = 0.01, 0.01, 0.03

# Radiation has only the river's mean slope to go by.
RADIATION_LAW = 0.15


def corner_mean(nodes):
    return (nodes[1:, 1:] + nodes[1:, :-1] + nodes[:-1, 1:] + nodes[:-1, :-1]) / 4


def thalweg_levels(river, model, mirrored=False):
    """Ponds on the plains keep what the start left in them, so they are left out."""
    levels = model.get_field("surface", "cells")[:: -1 if mirrored else 1]
    return levels[sum(river.channel) // 2]


def head_gain(river, model):
    """The largest rise of the total head from any section to one downstream.

    A section's head is the mean over its cells, weighted by their discharge.
    """
    depth, level, u, v = (
        model.get_field(name, "cells") for name in ("depth", "surface", "u", "v")
    )
    across = np.diff(river.x + 1j * river.y, axis=0)
    across = (across[:, 1:] + across[:, :-1]) / 2
    flow = depth * (u * across.imag - v * across.real)
    head = (flow * (level + (u**2 + v**2) / (2 * G))).sum(axis=0) / flow.sum(axis=0)
    return (head - np.minimum.accumulate(head)).max()


def outlet_error(river, model):
    """How far the river's level at the outlet is from that of the outlet's law."""
    surface, depth = (model.get_field(name)[:, -1] for name in ("surface", "depth"))
    channel = slice(*river.channel)
    level = np.average(surface[channel], weights=depth[channel] ** 2)
    outflow = -model.discharge("east")
    if river.outlet == "stage":
        stage = river.stage(-1)
        return level - np.interp(model.time, stage.times, stage.values)
    if river.outlet != "normal-depth":
        return level - river.datum[0, -1] - np.interp(outflow, *river.rating())

    # Each body of water has its own level, so all are shifted until they carry it.
    cells = model.get_field("depth", "cells")[:, -1]
    levels = np.where(depth > 0, surface, np.nan)
    levels = np.fmin(levels[1:], levels[:-1])
    levels = np.where((cells > 1e-3) & np.isfinite(levels), levels, -1e9)
    shifts = np.linspace(-1, 1, 401) * river.depth
    carried = [river.capacity(river.bed[:, -1], levels + shift) for shift in shifts]
    return -np.interp(outflow, carried, shifts)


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


def run_flood(river, model, mirrored=False):
    """Returns the thalweg's levels through the flood, and the outlet's errors."""
    levels, errors = [], []
    for time in np.linspace(0, river.duration, 9)[1:]:
        model.run(time)
        levels.append(thalweg_levels(river, model, mirrored))
        errors.append(0 if mirrored else outlet_error(river, model))
    return np.array(levels), np.array(errors)


def measure(river):
    """Each measure of a river, with its limit. Levels are in bankfull depths."""
    models = {start: settled(river, start) for start in STARTS}
    steady = [thalweg_levels(river, model) for model in models.values()]
    model, mirror = models[river.start], settled(river, river.start, mirrored=True)
    gain, steady_error = head_gain(river, model), outlet_error(river, model)

    # Equal steps, since automatic ones would differ by their own error.
    dt = river.duration / 96
    levels, _ = run_flood(river, model.copy(dt=dt))
    mirrored_levels, _ = run_flood(river, mirror.copy(dt=dt), mirrored=True)
    _, errors = run_flood(river, model)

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
        measures = measure(random_river(seed))
    except cche2d.SolverError as error:
        return [str(error)]
    return [
        f"{name} {value:.2g} > {limit}"
        for name, (value, limit) in measures.items()
        if not value <= limit
    ]


if __name__ == "__main__":
    failed = False
    for seed in range(*map(int, sys.argv[1:])):
        river, faults = random_river(seed), faults_of(seed)
        failed |= bool(faults)
        verdict = "; ".join(faults) or "ok"
        print(f"{seed} {river.inlet}, {river.outlet}: {verdict}", flush=True)
    sys.exit(failed)
