import numpy as np
import pytest
from rivers import G, assert_conserved, normal_depth, rough_valley, volume, warped

from cche2d import Discharge, Manning, Mesh, Model, Series, Stage


@pytest.mark.parametrize("east, north, height", [(0, 0, 0), (5e5, 5.4e6, 3000)])
@pytest.mark.parametrize("start", ["surface", "depth"])
@pytest.mark.parametrize("friction", [None, Manning(0.03)])
def test_still_water_round_islands_stays_still(east, north, height, start, friction):
    x, y = warped(300, 200, (45, 30), warp=0.08, jitter=0.15)
    random = np.random.default_rng(1)
    bed = height + np.sin(x / 20) * np.cos(y / 25) + random.normal(0, 0.3, x.shape)
    mesh = Mesh(x + east, y + north, bed, active=random.random((30, 45)) > 0.05)
    level = height + 0.3
    cell_bed = (bed[1:, 1:] + bed[1:, :-1] + bed[:-1, 1:] + bed[:-1, :-1]) / 4
    water = {"surface": level, "depth": np.maximum(level - cell_bed, 0)}
    model = Model(
        mesh,
        friction=friction,
        boundaries=[Discharge("west", 0), Stage("east", level)],
        **{start: water[start]},
    )
    for until in 1, 100, 3600:
        model.run(until)
        assert model.get_field("speed").max() < 1e-8
    model.step(400)
    assert model.get_field("speed").max() < 1e-8
    wet = model.get_field("depth") > 0
    assert 0.3 < wet.mean() < 0.8
    assert model.get_field("surface")[wet] == pytest.approx(level, abs=1e-9)
    assert np.array_equal(model.get_field("surface")[~wet], bed[~wet])


@pytest.mark.parametrize("settings", [{}, {"dt": 45}, {"dt": 20, "theta": 0.55}])
def test_budget_closes_through_flooding_and_draining(settings):
    model = rough_valley(**settings)
    wet = []
    for until in range(250, 4001, 250):
        model.run(until)
        assert_conserved(model)
        assert model.get_field("speed").max() < 4
        wet.append((model.get_field("depth", "cells") > 1e-3).sum())
    assert max(wet) > 1.3 * max(wet[0], wet[-1])


@pytest.mark.parametrize("dt", [None, 10])
@pytest.mark.parametrize("slope, q", [(0.02, 2), (0.05, 0.5), (0.3, 0.02)])
def test_inflow_onto_a_dry_steep_bed(slope, q, dt):
    mesh = Mesh.rectangle(200, 10, (100, 5), bed=lambda x, y: slope * (200 - x))
    model = Model(
        mesh, boundaries=[Discharge("west", 10 * q), Stage("east", -1)], dt=dt
    )
    depth = normal_depth(q, 0.03, slope)
    while model.time < 500:
        model.step()
        assert model.budget().inflow == pytest.approx(10 * q * model.time, rel=1e-13)
        # Until friction has hold of it, the front may run at up to 3 c (Ritter).
        early = 3 * (G * q) ** (1 / 3) if model.time < 10 else 0
        assert model.get_field("speed").max() < max(1.2 * q / depth, early)
    assert_conserved(model)
    assert model.sample("depth", 150, 5) == pytest.approx(depth, rel=1e-3)


@pytest.mark.parametrize("dt", [None, 7.0])
def test_a_late_short_pulse_arrives_in_full(dt):
    pulse = Series([1000, 1003, 1010], [0, 4, 0])
    mesh = Mesh.rectangle(50, 10, (25, 5), bed=lambda x, y: -0.01 * x)
    model = Model(mesh, boundaries=[Discharge("west", pulse, span=(1, 3))], dt=dt)
    model.run(1200)
    assert volume(model) == pytest.approx(0.5 * 10 * 4, rel=1e-12)


def test_a_tide_floods_and_leaves_a_dry_beach():
    mesh = Mesh.rectangle(200, 20, (50, 4), bed=lambda x, y: x / 100)
    tide = Series([0, 6000, 9000, 15000], [-0.5, 1, 1, -0.5])
    model = Model(mesh, boundaries=[Stage("west", tide)])
    model.run(9000)
    wedge = 0.5 * 1 * 100 * 20
    assert volume(model) == pytest.approx(wedge, rel=5e-3)
    model.run(20000)
    assert volume(model) < 0.005 * wedge
    assert_conserved(model)


def test_a_withdrawal_takes_no_more_than_there_is():
    mesh = Mesh.rectangle(20, 10, (10, 5))
    model = Model(mesh, depth=0.5, boundaries=[Discharge("east", -0.5)])
    model.run(60)
    assert volume(model) == pytest.approx(100 - 30, rel=1e-12)
    model.run(3000)
    assert volume(model) < 2
    assert_conserved(model)


def test_a_levee_one_node_wide_holds_water():
    mesh = Mesh.rectangle(20, 4, (20, 4), bed=lambda x, y: np.where(x == 10, 1, 0))
    model = Model(mesh, surface=lambda x, y: np.where(x < 10, 0.9, 0))
    model.run(100)
    assert model.get_field("depth", "cells")[:, 10:].max() == 0


def test_frictionless_films_gain_no_more_speed_than_they_fall_for():
    """Ritter's front starts at 2 √(g h), so its head is twice the depth."""
    x, y = warped(60, 40, (40, 25), warp=0.05, jitter=0.2)
    bed = -0.02 * x + np.random.default_rng(2).normal(0, 0.03, x.shape)
    model = Model(Mesh(x, y, bed), depth=0.02, friction=None, turbulence=None)
    for until in range(5, 200, 5):
        model.run(until)
        assert model.get_field("speed").max() < np.sqrt(
            2 * G * (np.ptp(bed) + 2 * 0.02)
        )
    assert_conserved(model)
