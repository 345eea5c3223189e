"""A factor speeds up steady flow alone, and says so when a flood cannot follow it."""

import warnings

import pytest

import cche2d
from cche2d import Discharge, Mesh, Model, NormalDepth, Sediment, Series

DAY = 86400


def river(inflow, factor):
    model = Model(
        Mesh.rectangle(3000, 50, (40, 2), lambda x, y: -1.5e-3 * x),
        boundaries=[Discharge("west", inflow), NormalDepth("east", 1.5e-3)],
        sediment=Sediment(0.015, morphological_factor=factor),
    )
    model.spin_up()
    return model


def test_auto_speeds_up_steady_flow():
    model = river(150, "auto")
    model.run(30 * DAY)
    assert model.morphological_time > 3 * model.time


@pytest.mark.parametrize(
    "flood",
    [
        Series([0, DAY, 2 * DAY], [50, 250, 50]),
        Series([0, DAY, 1.01 * DAY, 1.5 * DAY, 1.51 * DAY], [50, 50, 250, 250, 50]),
        cche2d.GammaHydrograph(50, 250, t_start=0.5 * DAY, t_peak=DAY, shape=4),
    ],
)
def test_auto_leaves_a_flood_its_length(flood):
    model = river(flood, "auto")
    model.run(2 * DAY)
    assert model.morphological_time == pytest.approx(2 * DAY)


def test_auto_leaves_a_flood_its_length_that_a_program_sets():
    model = river(50, "auto")
    model.run(3600)
    before = model.morphological_time
    for day, inflow in enumerate([250, 250, 50]):
        model.set_boundary("west", inflow)
        model.run(3600 + (day + 1) * DAY)
    assert model.morphological_time - before == pytest.approx(3 * DAY)


def test_auto_leaves_a_dam_break_its_length():
    model = Model(
        Mesh.rectangle(100, 2, (100, 1)),
        depth=lambda x, y: 0.2 + (x < 50),
        sediment=Sediment(0.01, morphological_factor="auto"),
    )
    model.run(20)
    assert model.morphological_time == pytest.approx(20)


def squeezed_flood(factor):
    """Its wave takes about 15 minutes through the river, and it rises for two days."""
    days = [0, 20, 22, 28]
    return river(Series([DAY * d / factor for d in days], [50, 50, 250, 50]), factor)


def test_a_flood_that_the_river_cannot_follow_warns_in_the_first_step():
    with pytest.warns(cche2d.InputWarning, match="100, is too large for this flood"):
        squeezed_flood(100).step()


def test_a_flood_that_it_can_follow_is_silent_and_moves_the_same_load():
    real, squeezed = squeezed_flood(1), squeezed_flood(10)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        real.run(28 * DAY), squeezed.run(2.8 * DAY)
    expected = real.budget("sediment").outflow
    assert squeezed.budget("sediment").outflow == pytest.approx(expected, rel=0.05)
