import math

import numpy as np
import pytest
from rivers import G, assert_conserved, normal_depth, rough_valley, volume

from cche2d import Discharge, GammaHydrograph, Manning, Mesh, Model, NormalDepth
from cche2d import Radiation, RatingCurve, Series, Stage, UnitDischarge


def channel(slope, length=1000, width=20, cells=(50, 4)):
    return Mesh.rectangle(length, width, cells, lambda x, y: slope * (length - x))


@pytest.mark.parametrize("start", [{}, {"depth": 0.2}, {"surface": 5}])
@pytest.mark.parametrize("slope", [1e-4, 2e-3, 2e-2])
@pytest.mark.parametrize("kind", ["normal-depth", "radiation", "rating-curve"])
def test_outlets_find_normal_depth_from_any_cold_start(kind, slope, start):
    depth = normal_depth(2, 0.03, slope)
    outlet = {
        "normal-depth": NormalDepth("east", slope),
        "radiation": Radiation("east"),
        "rating-curve": RatingCurve("east", [10, 70], [0.6 * depth, 1.4 * depth]),
    }[kind]
    model = Model(channel(slope), boundaries=[Discharge("west", 40), outlet], **start)
    model.run_to_steady(1e-7)
    assert model.get_field("depth")[:, 25:] == pytest.approx(depth, rel=1e-3)
    assert_conserved(model)


def test_a_rated_outlet_follows_its_curve_through_a_flood():
    flows, levels = [0, 20, 80, 300], [0.3, 1.0, 1.7, 2.9]
    flood = GammaHydrograph(10, 150, 300, 2000, 4)
    model = rough_valley(
        boundaries=[Discharge("west", flood), RatingCurve("east", flows, levels)]
    )
    for until in range(1500, 6000, 500):
        model.run(until)
        expected = np.interp(-model.discharge("east"), flows, levels)
        assert model.sample("surface", 1000, 75) == pytest.approx(expected, abs=0.03)
    assert_conserved(model)


@pytest.mark.parametrize("dt", [None, 37])
def test_a_gamma_hydrograph_delivers_its_exact_volume(dt):
    flood = GammaHydrograph(base=0, peak=5, t_start=5000, t_peak=5200, shape=3)
    model = Model(channel(0), depth=1, boundaries=[Discharge("west", flood)], dt=dt)
    model.run(5200)
    assert model.discharge("west") == pytest.approx(5, rel=0.01)
    model.run(10_000)
    expected = 5 * 200 * math.exp(3) * math.factorial(3) / 3**4
    assert volume(model) - 20_000 == pytest.approx(expected, rel=1e-10)


def test_unit_discharge_by_node():
    mesh = channel(0, 100, 20, (20, 10))
    q = 0.5 + mesh.y[:, 0] / 20
    model = Model(
        mesh, depth=2, boundaries=[UnitDischarge("west", q), Stage("east", 2)]
    )
    model.run_to_steady()
    assert model.discharge("west") == pytest.approx(20, rel=1e-12)
    at_inlet = (model.get_field("u") * model.get_field("depth"))[:, 0]
    assert at_inlet == pytest.approx(q, rel=1e-3)
    model.set_boundary("west", 0.25)
    model.run(model.time + 100)
    assert model.discharge("west") == pytest.approx(5, rel=1e-12)


@pytest.mark.parametrize("handedness", [1, -1])
@pytest.mark.parametrize("angle", [-45, 20])
def test_inflow_at_an_angle_arrives_in_full(angle, handedness):
    flat = channel(0, 200, 40, (40, 16))
    model = Model(
        Mesh(flat.x, handedness * flat.y, 0),
        depth=2,
        boundaries=[Discharge("west", 40, angle), Stage("east", 2)],
    )
    model.run_to_steady()
    u, v = model.get_field("u")[1:-1, 0], model.get_field("v")[1:-1, 0]
    assert np.degrees(np.arctan2(v, u)) == pytest.approx(angle, abs=1e-6)
    assert model.discharge("east") == pytest.approx(-40, rel=1e-4)


@pytest.mark.parametrize("stage", [-1, 0.3, 0.8, 1.2])
def test_supercritical_flow_ignores_a_stage_below_its_sequent_depth(stage):
    """The sequent depth is 1.37 m."""
    model = Model(
        channel(0, 50, 2),
        friction=None,
        depth=0.4,
        velocity=(5.4, 0),
        boundaries=[UnitDischarge("west", 0.4 * 5.4, depth=0.4), Stage("east", stage)],
    )
    model.run(60)
    assert model.get_field("depth") == pytest.approx(0.4, rel=1e-3)


def test_a_high_stage_drives_a_jump_upstream_and_drowns_the_inlet():
    model = Model(
        channel(0, 50, 2),
        depth=0.4,
        velocity=(5.4, 0),
        friction=Manning(0.01),
        boundaries=[Discharge("west", 0.8 * 5.4, depth=0.4), Stage("east", 2)],
    )
    model.run_to_steady()
    assert model.get_field("depth") == pytest.approx(2, rel=5e-3)
    assert model.get_field("u") == pytest.approx(0.4 * 5.4 / 2, rel=5e-3)


def test_a_low_stage_is_a_free_overfall():
    mesh = channel(1e-3, 200, 4, (200, 2))
    model = Model(mesh, boundaries=[Discharge("west", 4), Stage("east", -5)])
    model.run_to_steady()
    critical = (1 / G) ** (1 / 3)
    assert model.get_field("depth")[:, -1] == pytest.approx(critical, rel=0.06)


def test_a_tide_fills_and_empties_a_basin():
    """In a basin far shorter than the wave, the flow is area times the rate of rise."""
    period, times = 44_700, np.linspace(0, 45_000, 451)
    tide = Series(times, 5 - np.cos(2 * np.pi * times / period))
    model = Model(channel(0, 500, 100), surface=4, boundaries=[Stage("east", tide)])
    for share, sign in (0.25, 1), (0.75, -1):
        model.run(share * period)
        expected = sign * 500 * 100 * 2 * np.pi / period
        assert model.discharge("east") == pytest.approx(expected, rel=0.02)
    assert_conserved(model)


@pytest.mark.parametrize("dt", [None, 20])
def test_a_wave_on_a_current_leaves_through_radiation(dt):
    mesh = channel(0, 20_000, 100, (1000, 1))
    hump = 0.02 * np.exp(-(((mesh.x - 12_000) / 2000) ** 2))
    model = Model(
        mesh,
        surface=2 + hump,
        velocity=(1 + np.sqrt(G / 2) * hump, 0),
        friction=None,
        boundaries=[Discharge("west", 200), Radiation("east")],
        dt=dt,
    )
    model.run(3000)
    assert model.get_field("surface") == pytest.approx(2, abs=0.05 * 0.02)
