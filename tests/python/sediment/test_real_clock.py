"""The bed takes steps of hours on the real clock, within the tolerance."""

import pickle

import numpy as np
import pytest

from cche2d import (
    Discharge,
    Manning,
    Mesh,
    Model,
    NormalDepth,
    Sediment,
    Series,
    Stage,
    Subgrid,
)
from rivers import assert_sediment_conserved

DAY = 86400
SIZES, FRACTIONS = [4e-4, 3e-3, 0.012, 0.04], [0.1, 0.2, 0.3, 0.4]


def bends(sediment, slope=1.5e-3, **settings):
    """A gravel river with banks, and a flood on its tenth day."""
    x = np.linspace(0, 1500, 60)
    line = np.column_stack([x, 50 * np.sin(x / 130)])
    flat = Mesh.channel(line, 90, (60, 12))
    banks = np.clip(abs(np.linspace(-45, 45, 13)) - 30, 0, 15)[:, None] / 4
    along = np.linspace(0, 1600, 61)
    days = np.arange(21)
    flows = Series(DAY * days, 50 + 250 * np.exp(-(((days - 10) / 2.5) ** 2)))
    mesh = Mesh(flat.x, flat.y, banks - slope * along)
    model = Model(
        mesh,
        boundaries=[Discharge("west", flows), NormalDepth("east", slope)],
        sediment=sediment(mesh) if callable(sediment) else sediment,
        **settings,
    )
    model.spin_up()
    return model


def steps_until(model, end):
    first = model.steps
    model.run(end)
    return model.steps - first


def on_patchy_rock(mesh):
    rock = np.where(np.sin(mesh.x / 90) > 0, mesh.bed - 0.15, -np.inf)
    return Sediment.graded(SIZES, FRACTIONS, hard_bed=rock)


BEDS = {
    "gravel": Sediment(0.012),
    "graded": Sediment.graded(SIZES, FRACTIONS),
    "wilcock-crowe": Sediment.graded(
        SIZES, FRACTIONS, bed_load="wilcock-crowe", suspended=False
    ),
    "on rock": on_patchy_rock,
}


@pytest.mark.parametrize("name", BEDS)
def test_a_flood_takes_long_steps_and_moves_the_bed_as_short_ones_do(name):
    model = bends(BEDS[name])
    short = model.copy(dt=600)
    assert steps_until(model, 20 * DAY) < 20 * 48
    short.run(20 * DAY)
    got, right = (each.get_field("bed_change") for each in (model, short))
    assert abs(right).max() > 0.2
    assert np.linalg.norm(got - right) < 0.1 * np.linalg.norm(right)
    assert_sediment_conserved(model)


def test_graded_sand_sorts_in_suspension_as_it_does_with_short_steps():
    model = bends(Sediment.graded([2e-4, 6e-4, 2e-3], [0.3, 0.4, 0.3]), slope=2e-4)
    short = model.copy(dt=1200)
    model.run(14 * DAY), short.run(14 * DAY)
    got, right = (each.get_field("bed_change") for each in (model, short))
    assert np.linalg.norm(got - right) < 0.1 * np.linalg.norm(right)


def test_a_tenth_of_the_tolerance_at_least_halves_the_error():
    model = bends(BEDS["wilcock-crowe"])
    runs = model, model.copy(tolerance=0.002), model.copy(dt=400)
    for each in runs:
        each.run(14 * DAY)
    usual, fine, right = (each.get_field("bed_change") for each in runs)
    assert np.linalg.norm(fine - right) < 0.5 * np.linalg.norm(usual - right)


@pytest.mark.parametrize("name", ["graded", "on rock"])
def test_long_steps_keep_each_class_and_every_bit(name):
    model = bends(BEDS[name], threads=1)
    model.run(9 * DAY)
    restarted, threaded = pickle.loads(pickle.dumps(model)), model.copy(threads=2)
    for each in model, restarted, threaded:
        each.run(12 * DAY)
        assert np.array_equal(each.get_field("bed"), model.get_field("bed"))
    for size in range(len(SIZES)):
        budget = model.budget(f"sediment_{size}")
        assert abs(budget.error) < 1e-11 * model.budget("sediment").outflow
        assert model.get_field(f"fraction_{size}").min() >= 0


@pytest.mark.parametrize("tolerance", [0.015, 0.02, 0.025, 0.03])
def test_the_banks_at_an_inlet_stay_as_a_flood_leaves_them(tolerance):
    model = bends(BEDS["wilcock-crowe"], tolerance=tolerance)
    model.run(16 * DAY)
    assert abs(model.get_field("bed_change")[:, 0]).max() < 0.01


def test_a_bed_at_rest_takes_the_steps_of_a_fixed_one():
    fixed = steps_until(bends(None), 5 * DAY)
    assert steps_until(bends(Sediment(0.2)), 5 * DAY) <= fixed + 2


def test_a_low_hump_travels_at_de_vries_speed_through_over_a_cell_a_step():
    """The load goes as U⁵/√h, so c = 5.5 q / ((1 − p) h (1 − Fr²))."""
    depth, speed, n, size = 2, 1.5, 0.012, 4e-4
    slope = (n * speed) ** 2 / depth ** (4 / 3)

    def bed(x, y):
        return 0.01 * np.exp(-(((x - 400) / 80) ** 2)) + slope * (1600 - x)

    model = Model(
        Mesh.rectangle(1600, 4, (400, 1), bed),
        friction=Manning(n),
        boundaries=[Discharge("west", 4 * depth * speed), Stage("east", depth)],
        sediment=Sediment(
            size, bed_load="engelund-hansen", slope_effects=False, bed_load_factor=30
        ),
    )
    model.spin_up()
    shields = depth * slope / (1.65 * size)
    load = 30 * 0.05 * speed**2 * shields**1.5 * np.sqrt(size / (1.65 * 9.81))
    celerity = 5.5 * load / (0.6 * depth * (1 - speed**2 / (9.81 * depth)))
    steps = steps_until(model, 400 / celerity)
    x = model.mesh.x[0]
    hump = model.get_field("bed")[0] - slope * (1600 - x)
    assert x[hump.argmax()] == pytest.approx(800, abs=40)
    assert hump.max() == pytest.approx(0.01, rel=0.15)
    assert hump.min() > -0.001 and steps < 100


def test_sand_in_equilibrium_does_not_stir_up_the_gravel_below_it():
    """In a step, the water picks up and drops again many times the active layer."""
    model = Model(
        Mesh.rectangle(1000, 20, (25, 1), lambda x, y: -5e-4 * x),
        boundaries=[Discharge("west", 60), NormalDepth("east", 5e-4)],
        sediment=Sediment.graded(
            [3e-4, 0.02], [1, 0], substrate_fractions=[0, 1], active_layer=0.1
        ),
    )
    model.spin_up()
    assert steps_until(model, 10 * DAY) < 100
    assert model.get_field("fraction_0").min() > 0.99


def test_a_basin_fills_with_all_the_mud_that_it_traps():
    """Where mud settles at ω c, the share that passes is exp(−ω A/Q) (Hazen)."""
    model = Model(
        Mesh.rectangle(1000, 20, (50, 1)),
        surface=5,
        boundaries=[Discharge("west", 10, concentration=0.02), Stage("east", 5)],
        sediment=Sediment.mud(fall_velocity=5e-4, critical_stress=9, erodibility=1e-4),
    )
    model.spin_up()
    assert steps_until(model, 100 * DAY) < 2400
    budget = model.budget("sediment")
    assert budget.outflow / budget.inflow == pytest.approx(np.exp(-1), rel=0.02)


def test_thin_sand_on_rock_is_suspended_in_long_steps_as_in_short_ones():
    """In a step, the water picks up and drops again many times the cover."""
    model = bends(lambda mesh: Sediment(3e-4, hard_bed=mesh.bed - 0.05), slope=2e-4)
    short = model.copy(dt=900)
    for each in model, short:
        each.run(5 * DAY)
    got, right = (each.get_field("bed_change") for each in (model, short))
    assert abs(got[[0, -1]]).max() < 1e-12 and got.min() > -0.05 - 1e-12
    assert np.linalg.norm(got - right) < 0.1 * np.linalg.norm(right)
    assert_sediment_conserved(model)


def test_rock_far_below_a_graded_sand_makes_no_difference():
    def change(**rock):
        model = bends(Sediment.graded([2e-4, 6e-4, 2e-3], [0.3, 0.4, 0.3], **rock))
        model.run(DAY)
        return model.get_field("bed_change")

    assert change(hard_bed=-20) == pytest.approx(change(), abs=1e-4)


def test_a_flood_leaves_no_spikes_on_a_sub_grid_shore():
    def bed(x, y):
        return np.clip(abs(y - 70 - x / 4) - 25, 0, 25) / 6 - 1.5e-3 * x

    days = np.arange(21)
    flows = Series(DAY * days, 40 + 160 * np.exp(-(((days - 10) / 2.5) ** 2)))

    def highest(tolerance):
        model = Model(
            Mesh.rectangle(600, 300, (40, 20), bed),
            subgrid=Subgrid(bed, 6),
            boundaries=[
                Discharge([(0, 10), (0, 130)], flows),
                NormalDepth([(600, 160), (600, 280)], 1.5e-3),
            ],
            sediment=Sediment(0.005),
            tolerance=tolerance,
        )
        model.spin_up()
        model.run(20 * DAY)
        return model.get_field("bed_change").max()

    assert max(highest(0.02), highest(0.03)) < 1.5 * highest(0.005)


def close_a_dam(model):
    model.set_boundary("west.bed_load", 0)


def dredge(model):
    model.set_field(
        "bed", model.get_field("bed") - 0.1 * (abs(model.mesh.x - 400) < 60)
    )


@pytest.mark.parametrize("change", [close_a_dam, dredge])
def test_a_change_from_outside_ends_the_long_steps_of_a_quiet_bed(change):
    model = Model(
        Mesh.rectangle(1000, 60, (40, 2), lambda x, y: -1.5e-3 * x),
        boundaries=[Discharge("west", 150), NormalDepth("east", 1.5e-3)],
        sediment=Sediment(0.012),
    )
    model.spin_up()
    model.run(100 * DAY)
    short = model.copy(dt=600)
    for each in model, short:
        change(each)
        each.run(103 * DAY)
    got, right = (each.get_field("bed_change") for each in (model, short))
    assert np.linalg.norm(got - right) < 0.1 * np.linalg.norm(right)
