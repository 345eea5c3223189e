"""Sources, sinks, rain and wind."""

import numpy as np
import pytest
from rivers import G, assert_conserved, basin, normal_depth

import cche2d
from cche2d import Source


def test_rain_raises_a_lake_evenly():
    model = basin(rain=cche2d.Series([0, 1000], [0, 2e-4]))
    model.run(1000)
    assert model.get_field("depth") == pytest.approx(1.1, abs=1e-6)
    assert model.budget().sources == pytest.approx(2000, rel=1e-12)


def test_rain_on_a_dry_slope_runs_off_as_the_kinematic_wave():
    mesh = cche2d.Mesh.rectangle(100, 10, (100, 2), bed=lambda x, y: 0.02 * (100 - x))
    outlet = cche2d.NormalDepth("east", 0.02)
    model = cche2d.Model(mesh, source=5e-5, boundaries=[outlet], dry_depth=1e-5)
    model.run(1800)
    assert model.discharge("east") == pytest.approx(-0.05, rel=1e-3)
    assert model.sample("depth", 50, 5) == pytest.approx(
        normal_depth(50 * 5e-5, 0.03, 0.02), rel=0.02
    )
    assert_conserved(model)


def test_a_point_source_floods_dry_land_with_its_tracer():
    model = basin(depth=0, sources=[Source((50, 50), 2, name="pipe", tracer=3)])
    model.run(600)
    assert model.volume("pipe") == pytest.approx(1200, rel=1e-12)
    assert model.budget("tracer").stored == pytest.approx(3600, rel=1e-10)
    model.set_boundary("pipe", 0.5)
    model.run(700)
    assert model.discharge("pipe") == pytest.approx(0.5)
    assert_conserved(model)


def test_a_sink_takes_no_more_than_is_there():
    everywhere = [(0, 0), (200, 0), (200, 100), (0, 100)]
    model = basin(sources=[Source(everywhere, -100)])
    model.run(500)
    assert model.volume("source0") == pytest.approx(-2e4, rel=1e-12)
    assert model.budget().sources == pytest.approx(-2e4, rel=1e-12)
    assert model.get_field("depth", at="cells").max() == 0


@pytest.mark.parametrize("rate, speed", [(-0.01, 1), (0.01, 1 / 1.2)])
def test_a_sink_takes_its_momentum_and_a_source_brings_none(rate, speed):
    mesh = cche2d.Mesh.rectangle(2000, 20, (200, 2))
    model = cche2d.Model(mesh, depth=1, velocity=(1, 0), friction=None, dt=0.5)
    model.set_field("source", rate)
    model.run(20)
    assert model.sample("depth", 1000, 10) == pytest.approx(1 + 20 * rate)
    assert model.sample("u", 1000, 10) == pytest.approx(speed, rel=2e-3)


@pytest.mark.parametrize(
    "wind", [dict(wind_stress=(0.245, 0)), dict(wind=cche2d.Wind(10, 0, drag=0.002))]
)
def test_wind_tilts_a_lake_until_the_slope_holds_it(wind):
    model = basin(**wind)
    model.run_to_steady()
    slope = np.diff(model.sample("surface", [50, 150], 50)) / 100
    assert slope == pytest.approx(0.245 / (1000 * G), rel=1e-3)


def test_sources_and_wind_restart_with_the_same_bits():
    model = basin(sources=[Source((50, 50), -3)], wind=cche2d.Wind(5, 9), rain=1e-5)
    model.set_field("source", lambda x, y: 1e-6 * (x - y))
    model.run(50)
    copy = model.copy()
    model.run(100), copy.run(100)
    assert (copy.get_field("u") == model.get_field("u")).all()
    assert copy.volume("source0") == model.volume("source0")


def test_spin_up_holds_the_clock_and_the_series():
    rising = cche2d.Discharge("west", cche2d.Series([0, 10], [20, 500]))
    model = basin(boundaries=[rising, cche2d.Stage("east", 1)])
    assert model.spin_up().converged
    assert (model.time, model.budget().inflow) == (0, 0)
    assert model.discharge("east") == pytest.approx(-20, rel=1e-4)
