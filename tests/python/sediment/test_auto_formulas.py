"""The formulas that "auto" chooses, against their authors' own forms."""

import json
import pickle

import numpy as np
import pytest
from rivers import G, assert_sediment_conserved, flume

import cche2d
from cche2d import Sediment

BUOYANCY = 1.65


def current(sediment, depth, speed, n, **settings):
    return cche2d.Model(
        cche2d.Mesh.rectangle(20, 20, (2, 2)),
        depth=depth,
        velocity=(speed, 0),
        friction=cche2d.Manning(n) if n else cche2d.Bedforms(),
        sediment=sediment,
        **settings,
    )


def loads(sediment, depth, speed, n, **settings):
    """That which rolls and that which is suspended (m²/s)."""
    model = current(sediment, depth, speed, n, **settings)
    rolling = model.get_field("bed_load_x")[1, 1]
    concentration = model.get_field("equilibrium_concentration")[1, 1]
    return rolling, concentration * depth * speed / 2650


def friction_slope(depth, speed, n):
    return (n * speed) ** 2 / depth ** (4 / 3)


def ferguson_slope(d84, depth, speed):
    """U/u* = 6.5 × 2.5 r / √(6.5² + 2.5² r^(5/3)), with r = h/d84."""
    r = depth / d84
    resistance = 6.5 * 2.5 * r / np.sqrt(6.5**2 + 2.5**2 * r ** (5 / 3))
    return (speed / resistance) ** 2 / (G * depth)


def recking(d50, d84, depth, slope):
    theta = depth * slope / (BUOYANCY * d84)
    middle = (5 * slope + 0.06) * (d84 / d50) ** (4.4 * np.sqrt(slope) - 1.5)
    return (
        14
        * theta**2.5
        / (1 + (middle / theta) ** 4)
        * np.sqrt(BUOYANCY * G * d84**3)
    )


def brownlie(d50, sigma, depth, speed, slope):
    """His concentration for rivers, in ppm by mass."""
    y = (np.sqrt(BUOYANCY * G * d50**3) / 1e-6) ** -0.6
    shields = 0.22 * y + 0.06 * 10 ** (-7.7 * y)
    critical = 4.596 * shields**0.5293 * slope**-0.1405 * sigma**-0.1606
    excess = speed / np.sqrt(BUOYANCY * G * d50) - critical
    return 9022 * excess**1.978 * slope**0.6601 * (depth / d50) ** -0.3301


def log_normal(d50, sigma, **options):
    return Sediment(d50, d50 * sigma**1.282, **options)


@pytest.mark.parametrize(
    "d50, depth, speed", [(0.005, 2, 2), (0.03, 1, 1), (0.03, 1, 3), (0.2, 0.6, 2)]
)
def test_gravel_moves_by_reckings_formula(d50, depth, speed):
    gravel = log_normal(d50, 2)
    bare = ferguson_slope(2 * d50, depth, speed)
    expected = recking(d50, 2 * d50, depth, bare)
    assert loads(gravel, depth, speed, 0.15) == pytest.approx((expected, 0), 1e-6, 0)

    # A bed that is smoother than bare gravel has no more stress to give.
    smooth = recking(d50, 2 * d50, depth, friction_slope(depth, speed, 0.015))
    assert loads(gravel, depth, speed, 0.015)[0] == pytest.approx(smooth, 1e-6, 0)


def test_reckings_formula_can_take_the_whole_stress():
    gravel = log_normal(0.03, 2, bed_load="recking", grain_shear=False)
    expected = recking(0.03, 0.06, 1, friction_slope(1, 2, 0.06))
    assert loads(gravel, 1, 2, 0.06)[0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "d50, depth, speed, n",
    [(1e-4, 10, 1.2, 0.02), (2e-4, 0.4, 0.6, 0.02), (5e-4, 3, 1.5, 0.025)],
)
def test_both_loads_of_sand_add_up_to_brownlies(d50, depth, speed, n):
    ppm = brownlie(d50, 1.5, depth, speed, friction_slope(depth, speed, n))
    rolling, suspended = loads(log_normal(d50, 1.5), depth, speed, n)
    assert 0 < rolling < suspended
    total = ppm / 2.65e6 * depth * speed
    assert rolling + suspended == pytest.approx(total, rel=1e-4)


def test_sand_rolls_by_meyer_peter_and_muller_above_the_shields_curve():
    # The curve's θcr is 0.033176 at 1 mm, as test_sediment_formulas.py works out.
    theta = 2 * friction_slope(2, 1, 0.03) / (BUOYANCY * 1e-3)
    chezy, of_grains = 2 ** (1 / 6) / 0.03, 7.8 * np.log(12 * 2 / 2e-3)
    on_grains = (chezy / of_grains) ** 1.5 * theta
    expected = 8 * (on_grains - 0.033176) ** 1.5 * np.sqrt(BUOYANCY * G * 1e-9)
    assert loads(Sediment(1e-3), 2, 1, 0.03)[0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("depth, speed, n", [(2, 1.2, 0.025), (5, 2.5, 0.035)])
def test_the_load_has_no_jump_from_silt_to_cobbles(depth, speed, n):
    """A jump would not shrink with the spacing of the sizes."""
    sizes = np.geomspace(2e-5, 0.3, 481)
    total = np.array([sum(loads(Sediment(d), depth, speed, n)) for d in sizes])
    fine, coarse = (np.abs(np.diff(np.log(total[::n]))).max() for n in (1, 2))
    assert fine < 0.55 * coarse and total[0] > 1000 * total[-1] > 0


@pytest.mark.parametrize("formula", ["auto", "wilcock-crowe", "van-rijn"])
def test_the_roughness_of_a_wood_moves_no_gravel(formula):
    gravel = Sediment(0.002 if formula == "van-rijn" else 0.02, bed_load=formula)
    bare, wooded = (loads(gravel, 2, 2, n)[0] for n in (0.035, 0.12))
    assert bare > 0 and wooded == pytest.approx(bare, rel=1e-12)


def test_the_roughness_of_a_wood_lifts_no_more_sand():
    rough, wooded = (loads(Sediment(3e-4), 2, 1, n)[1] for n in (0.06, 0.15))
    on_dunes = loads(Sediment(3e-4), 2, 1, 0.025)[1]
    assert on_dunes < rough < 3 * on_dunes
    assert wooded < rough


@pytest.mark.parametrize("d50", [0.008, 0.02, 0.1])
def test_gravel_has_no_dunes(d50):
    model = current(Sediment(d50), 3, 3.5, None)
    assert model.get_field("roughness") == pytest.approx(3 * 2 * d50)


BEDS = {
    "sand": Sediment(2e-4),
    "graded": Sediment.graded([2e-4, 1e-3, 0.01], [0.4, 0.4, 0.2]),
    "muddy": Sediment.graded(
        [2e-5, 2e-4],
        [0.2, 0.8],
        fall_velocity=1e-3,
        critical_stress=1,
        erodibility=1e-4,
    ),
}


@pytest.mark.parametrize("supply", [0, 0.5])
@pytest.mark.parametrize("bed", BEDS)
def test_a_given_bed_load_is_all_the_sand_that_enters(bed, supply):
    model = flume(BEDS[bed], {"bed_load": supply})
    model.spin_up()
    model.run(200)
    assert model.get_field("concentration")[:, -1].min() > 0.1
    inflow = model.budget("sediment").inflow
    assert inflow == pytest.approx(200 * supply / 2650, abs=1e-15)


def test_clear_water_can_be_turned_on_in_a_run():
    model = flume(BEDS["sand"])
    model.run(200)
    fed = model.budget("sediment").inflow
    model.set_boundary("west.bed_load", 0)
    model.run(400)
    assert fed > 0.1 and model.budget("sediment").inflow == fed
    assert_sediment_conserved(model)


def test_a_given_concentration_all_enters_though_gravel_takes_none():
    model = flume(BEDS["graded"], {"bed_load": 0, "concentration": 2})
    model.run(100)
    assert model.budget("sediment").inflow == pytest.approx(100 * 5 * 2 / 2650)
    assert model.budget("sediment_2").inflow == 0


def test_suspension_that_is_asked_for_enters_beside_a_given_bed_load():
    model = flume(Sediment(2e-4, suspended=True), {"bed_load": 0})
    model.spin_up()
    assert model.get_field("concentration") == pytest.approx(
        model.get_field("equilibrium_concentration"), rel=1e-3
    )


def test_a_total_load_gets_no_suspension_on_top():
    assert loads(Sediment(3e-4, bed_load="engelund-hansen"), 2, 1, 0.025)[1] == 0


@pytest.mark.parametrize(
    "sediment, bed_load, suspended_load",
    [
        (Sediment(3e-4), "meyer-peter-muller-shields", "brownlie"),
        (Sediment(3e-3), "meyer-peter-muller-shields+recking", "brownlie"),
        (Sediment(0.03), "recking", None),
        (BEDS["graded"], "wu", "brownlie"),
    ],
)
def test_the_choice_is_told_and_kept(sediment, bed_load, suspended_load):
    model = flume(sediment, {"bed_load": 0})
    model.run(60, every=60)
    told = json.loads(model.to_xarray().attrs["settings"])["sediment"]
    assert (told["bed_load"], told["suspended_load"]) == (bed_load, suspended_load)
    assert repr(bed_load) in repr(model)
    assert ("brownlie" in repr(model)) == bool(suspended_load)

    restored = pickle.loads(pickle.dumps(model))
    model.run(120), restored.run(120)
    assert np.array_equal(restored.get_field("bed"), model.get_field("bed"))


@pytest.mark.parametrize("formula", [None, "auto"])
def test_a_new_pickle_is_not_taken_for_one_from_before_auto(formula):
    sand = Sediment(3e-4, suspended=True, suspended_load=formula)
    assert pickle.loads(pickle.dumps(sand)) == Sediment(3e-4, suspended=True)
