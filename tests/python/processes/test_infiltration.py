"""Green and Ampt's soil and the curve number, against their closed forms."""

import math
import pickle

import numpy as np
import pytest

import cche2d
from cche2d import CurveNumber, GreenAmpt, InputError, Mesh, Model

K, SUCTION, DEFICIT, RAIN = 2e-6, 0.17, 0.3, 1.4e-5
PULL = SUCTION * DEFICIT
LOAM = GreenAmpt(K, SUCTION, DEFICIT)


def plot(**settings):
    return Model(Mesh.rectangle(40, 20, (4, 2)), **settings)


def hillside(**settings):
    mesh = Mesh.rectangle(100, 20, (20, 4), lambda x, y: 0.01 * (100 - x))
    return Model(mesh, boundaries=[cche2d.NormalDepth("east", 0.01)], **settings)


def infiltrated(model):
    return model.get_field("infiltrated", "cells")


def ponded_time(first, last):
    return (last - first - PULL * math.log((last + PULL) / (first + PULL))) / K


def runoff(rain, number):
    retention = 25.4 * (1000 / number - 10)
    excess = max(1000 * rain - 0.2 * retention, 0)
    return excess**2 / (excess + retention) / 1000


@pytest.mark.parametrize("dt", [None, 7, 500, 1e4])
def test_steady_rain_soaks_in_exactly_at_any_step(dt):
    at_ponding = K * PULL / (RAIN - K)
    time = at_ponding / RAIN + ponded_time(at_ponding, 0.03)
    model = plot(rain=RAIN, infiltration=LOAM, dt=dt)
    model.run(time)
    assert infiltrated(model) == pytest.approx(0.03, rel=1e-8)
    assert model.get_field("depth") == pytest.approx(RAIN * time - 0.03)
    assert model.volume("infiltration") == pytest.approx(-0.03 * 800)
    assert model.budget().sources == pytest.approx((RAIN * time - 0.03) * 800)


def test_light_rain_never_ponds():
    model = plot(rain=0.9 * K, infiltration=LOAM)
    model.run(1e5)
    assert model.budget().stored == 0
    assert infiltrated(model) == pytest.approx(0.9 * K * 1e5)


def test_a_pond_soaks_away():
    model = plot(depth=0.05, infiltration=LOAM)
    model.run(ponded_time(0, 0.02))
    assert infiltrated(model) == pytest.approx(0.02, rel=1e-8)
    model.run(1.01 * ponded_time(0, 0.05))
    assert model.budget().stored == 0
    assert infiltrated(model) == pytest.approx(0.05)


def test_run_on_soaks_into_green_ampt_soil_only():
    spring = [cche2d.Source((2, 10), 0.05)]
    soil = GreenAmpt(lambda x, y: 1e-5 * (x > 50), SUCTION, DEFICIT)
    model = hillside(sources=spring, infiltration=soil)
    model.run(1500)
    assert infiltrated(model)[:, :10].max() == 0 and infiltrated(model)[:, 10].min() > 0
    lost = (infiltrated(model) * model.mesh.cell_area).sum()
    assert model.volume("infiltration") == pytest.approx(-lost, rel=1e-12)
    assert model.budget().sources == pytest.approx(75 - lost, rel=1e-12)
    assert abs(model.budget().error) < 1e-12 * 75

    model = hillside(sources=spring, infiltration=CurveNumber(50))
    model.run(300)
    assert model.volume("infiltration") == 0


def test_soil_and_evaporation_share_a_pond():
    model = plot(depth=0.01, rain=-1e-6, infiltration=GreenAmpt(3e-6, 0, 0))
    model.run(5000)
    assert infiltrated(model) == pytest.approx(0.0075)


def test_the_curve_number_loses_its_share_of_the_rain_on_a_slope():
    numbers = np.repeat([[60.0, 85, 98, 100]], 5, axis=1).repeat(4, axis=0)
    model = hillside(rain=RAIN, infiltration=CurveNumber(numbers))
    for time in 300, 4000:
        model.run(time)
        lost = RAIN * time - np.vectorize(runoff)(RAIN * time, numbers)
        assert infiltrated(model) == pytest.approx(lost, abs=1e-12)
    assert abs(model.budget().error) < 1e-12 * RAIN * 4000 * 2000


def test_a_steady_run_takes_the_conductivity_and_leaves_the_soil():
    model = hillside(rain=1e-4, infiltration=LOAM)
    model.spin_up()
    assert model.discharge("infiltration") == pytest.approx(-K * 2000)
    assert model.discharge("east") == pytest.approx((K - 1e-4) * 2000, rel=1e-3)
    assert infiltrated(model).max() == 0 and model.volume("infiltration") == 0


@pytest.mark.parametrize("soil", [LOAM, CurveNumber(lambda x, y: 80 + 0.1 * x)])
def test_a_copy_goes_on_with_the_same_bits(soil):
    model = hillside(rain=5e-5, infiltration=soil)
    model.run(400)
    copies = model.copy(), pickle.loads(pickle.dumps(model))
    model.run(800)
    for copy in copies:
        copy.run(800)
        assert np.array_equal(infiltrated(copy), infiltrated(model))
        assert copy.volume("infiltration") == model.volume("infiltration")
    assert infiltrated(model.copy(infiltration=LOAM)).max() == 0
    assert "infiltrated" not in model.copy(infiltration=None).fields


def test_a_raster_file_gives_the_values(tmp_path):
    header = "ncols 2\nnrows 2\nxllcorner -50\nyllcorner -50\ncellsize 100\n"
    (tmp_path / "cn.asc").write_text(header + "75 75\n75 75\n")
    model = plot(rain=RAIN, infiltration=CurveNumber(tmp_path / "cn.asc"))
    model.run(5000)
    assert model.get_field("depth") == pytest.approx(runoff(RAIN * 5000, 75))


@pytest.mark.parametrize(
    "soil, message",
    [
        (GreenAmpt(6.5, 0.1, 0.3), "infiltration.conductivity .* m/s"),
        (GreenAmpt(K, 167, 0.3), "infiltration.suction .* metres"),
        (GreenAmpt(K, 0.1, -0.3), "infiltration.deficit"),
        (CurveNumber(0.8), "infiltration.number"),
        (CurveNumber(np.ones((7, 7))), "shape"),
        (1e-6, "green-ampt, curve-number"),
    ],
)
def test_bad_soil_is_refused(soil, message):
    with pytest.raises(InputError, match=message):
        plot(infiltration=soil)


def test_the_name_of_its_volume_must_be_free():
    spring = cche2d.Source((5, 5), 1, name="infiltration")
    with pytest.raises(InputError, match="needs the name"):
        plot(infiltration=LOAM, sources=[spring])
