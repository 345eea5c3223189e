"""The first of the random rivers. river_checks.py tries any number."""

import pytest
from random_rivers import random_river
from river_checks import faults_of, step_efficiency
from rivers import largest_tooth

from cche2d import Sediment


@pytest.mark.parametrize("seed", range(24))
def test_an_ordinary_river_passes_every_check(seed):
    assert faults_of(seed) == []


# On a staircase, a bank beside the fast river is an overfall of its own.
@pytest.mark.parametrize("seed", [238, 694])
def test_a_river_that_spills_over_its_outlet_does_not_stall(seed):
    assert faults_of(seed) == []


def test_steps_that_take_four_passes_still_grow():
    assert faults_of(987) == []


# Without the secant over a steep drop, one has two steady states and the other stalls.
@pytest.mark.parametrize("seed", [822, 986])
def test_water_that_falls_steeply_between_two_cells_settles(seed):
    assert faults_of(seed) == []


def test_thin_sheets_beside_a_sub_grid_torrent_do_not_stall():
    assert faults_of(957) == []


def test_radiation_does_not_pour_water_back_onto_a_film():
    assert faults_of(87) == []


# Supercritical flow through a staircase, and a tilted surface near critical flow.
@pytest.mark.parametrize("seed", [623, 937])
def test_a_fast_river_keeps_the_law_of_its_outlet(seed):
    assert faults_of(seed) == []


@pytest.mark.parametrize("seed", [579, 591])
def test_radiation_finds_a_slope_that_is_small_beside_the_pools(seed):
    assert faults_of(seed) == []


@pytest.mark.parametrize("seed", [304, 820])
def test_an_inlet_near_critical_flow_feeds_a_polder_alike_from_any_start(seed):
    assert faults_of(seed) == []


def test_a_river_beside_a_lower_polder_keeps_its_rating_curve():
    assert faults_of(842) == []


@pytest.mark.parametrize("seed", [52, 204, 325])
def test_long_fixed_steps_give_a_mirrored_river_the_same_levels(seed):
    assert faults_of(seed) == []


def test_a_weak_jump_at_an_outlet_does_not_depend_on_the_start():
    assert faults_of(941) == []


# A jump at the outlet, fast flow, a polder that fills, a plain fed from the inlet, an
# eddy at a bank, and a level bed at a Radiation outlet.
@pytest.mark.parametrize("seed", [4, 13, 87, 97, 150, 279])
def test_automatic_steps_are_accurate_and_nearly_as_cheap_as_any(seed):
    error, cost = step_efficiency(seed)
    assert error < 0.015
    assert cost < 2


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "sediment",
    [
        Sediment(3e-4, bed_load="van-rijn-1993", suspended=True),
        Sediment.graded([2e-3, 8e-3, 3e-2], [0.3, 0.4, 0.3]),
        Sediment.mud(5e-4, critical_stress=2, erodibility=2e-5),
    ],
    ids=["sand", "gravel", "mud"],
)
def test_a_flood_conserves_sediment_and_grows_no_teeth(seed, sediment):
    river = random_river(seed)
    model = river.model("wet", sediment=sediment)
    model.spin_up(1e-4)
    model.run(min(river.duration, 6 * 3600))
    budget = model.budget("sediment")
    assert abs(budget.error) < 1e-10 * (budget.inflow + abs(budget.outflow))
    grown = largest_tooth(model.get_field("bed")) - largest_tooth(river.bed)
    assert grown < 0.01 * river.depth
