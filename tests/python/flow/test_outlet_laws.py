"""An outlet has one rising law, from a free fall to a drowned river."""

import numpy as np
import pytest
from programs import LAB_DATA, needs_data
from rivers import G, assert_conserved

import cche2d
from cche2d import Discharge, Manning, Mesh, Model, NormalDepth, Overfall, Series, Stage


def chute(slope, outlet, **settings):
    """It carries 1 m²/s."""
    mesh = Mesh.rectangle(200, 4, (100, 2), lambda x, y: slope * (200 - x))
    return Model(mesh, boundaries=[Discharge("west", 4), outlet], **settings)


def test_an_overfall_has_critical_depth_at_its_brink():
    model = chute(1e-3, Overfall("east"))
    assert model.spin_up(1e-6).converged
    critical = (1 / G) ** (1 / 3)
    assert model.get_field("depth")[:, -1] == pytest.approx(critical, rel=0.06)


def test_nothing_enters_at_an_overfall_though_the_water_runs_away_from_it():
    model = Model(
        Mesh.rectangle(200, 20, (40, 4)),
        depth=1,
        velocity=(-4, 0),
        friction=None,
        boundaries=[Overfall("east")],
    )
    model.run(120)
    assert model.budget("water").inflow == 0
    assert model.budget("water").outflow > 0
    assert_conserved(model)


@pytest.mark.parametrize("slope", [1e-3, 1e-2, 4e-2])
def test_the_level_inside_rises_with_the_tailwater_and_ends_at_it(slope):
    tailwaters, levels = np.arange(-0.1, 1.6, 0.05), []
    for tailwater in tailwaters:
        model = chute(slope, Stage("east", tailwater))
        assert model.spin_up(1e-6).converged
        levels.append(model.get_field("surface", "cells")[0, -1])
    assert np.diff(levels).min() > -1e-3
    assert levels[-1] == pytest.approx(tailwaters[-1], abs=0.02)


def test_a_front_near_critical_flow_leaves_as_cheaply_as_it_runs_on():
    def bed(x, y):
        return (abs(y - 15) / 9) ** 2.5 - 3e-3 * x

    def passes(reaches):
        flood = Discharge("west", Series([0, 100, 600], [5, 25, 25]))
        model = Model(
            Mesh.rectangle(150 * reaches, 30, (25 * reaches, 14), bed),
            friction=Manning(0.018),
            boundaries=[flood, NormalDepth("east", 3e-3)],
        )
        model.run(150)
        return model.statistics.passes

    assert passes(1) < 2 * passes(3)


def test_a_film_of_rain_leaves_at_normal_depth_as_cheaply_as_over_a_brink():
    def steps(outlet):
        mesh = Mesh.rectangle(
            2000, 1500, (25, 20), lambda x, y: 0.04 * y + 0.3 * abs(x - 500 - 0.6 * y)
        )
        model = Model(mesh, friction=Manning(0.05), rain=1e-5, boundaries=[outlet])
        model.run(3600)
        return model.steps

    assert steps(NormalDepth("south", 0.04)) < 2 * steps(Overfall("south"))


@needs_data
@pytest.mark.parametrize("spacing", [9, 12, 17, 20])
def test_the_inn_obeys_its_rating_curve(spacing):
    folder = LAB_DATA / "inn-terrain"
    inlet, outlet = cche2d.read_shapes(folder / "open_boundaries.csv")
    flows, levels = [35, 50, 101, 1130], [371.33, 371.45, 371.86, 375.73]
    mesh = Mesh.from_terrain(cche2d.read_terrain(folder / "bed.asc"), spacing)
    ends = [Discharge(inlet, 100), cche2d.RatingCurve(outlet, flows, levels)]
    model = Model(mesh, boundaries=ends)
    assert model.spin_up().converged

    x, y = np.mean(outlet, axis=0)
    is_near = np.hypot(mesh.x - x, mesh.y - y) < 1.5 * spacing
    is_river = is_near & model.mesh.used & (model.get_field("depth") > 0.5)
    level = np.median(model.get_field("surface")[is_river])
    assert level == pytest.approx(np.interp(100, flows, levels), abs=0.1)
    assert model.get_field("speed")[is_river].max() < 3
