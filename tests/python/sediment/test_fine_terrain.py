"""Sub-grid terrain that moves with the bed."""

import pickle

import numpy as np
import pytest
from rivers import assert_conserved

import cche2d
from cche2d import Discharge, Mesh, Model, NormalDepth, Sediment, Subgrid

SLOPE, WIDTH, CELL = 1e-3, 8, 20
X, Y = np.meshgrid(np.arange(1, 600, 2), np.arange(1, 60, 2))
IN_DITCH = abs(Y - 30) < WIDTH / 2
BEDS = {
    "gravel": Sediment(4e-3, morphological_factor=10),
    "sand": Sediment(4e-4),
    "graded": Sediment.graded([1e-3, 4e-3, 0.016], [0.3, 0.4, 0.3]),
    "mud": Sediment.mud(fall_velocity=5e-4, critical_stress=3, erodibility=1e-3),
}


def ditch(x, y):
    return 5 - SLOPE * x + np.where(abs(y - 30) < WIDTH / 2, 0, 3)


def brook(sediment, **supply):
    """It is 1 m deep, and lies within one row of cells."""
    flow = WIDTH * SLOPE**0.5 / 0.03
    model = Model(
        Mesh.rectangle(600, 60, (30, 3), ditch),
        subgrid=Subgrid(ditch, 10),
        boundaries=[Discharge("west", flow, **supply), NormalDepth("east", SLOPE)],
        sediment=sediment,
    )
    model.spin_up()
    return model


def test_a_brook_narrower_than_a_cell_carries_the_load_of_its_own_depth():
    """By Meyer-Peter and Müller's formula on the whole stress, θ = h S / (1.65 d)."""
    gravel = Sediment(
        4e-3, bed_load="meyer-peter-muller", grain_shear=False, slope_effects=False
    )
    model = brook(gravel)
    model.run(model.time + 3600)
    load = 8 * (SLOPE / (1.65 * 4e-3) - 0.047) ** 1.5 * (1.65 * 9.81 * 4e-3**3) ** 0.5
    assert model.budget("sediment").outflow == pytest.approx(
        3600 * WIDTH * load, rel=0.1
    )
    assert abs(model.sample("bed_change", X, Y)).max() < 0.01


@pytest.mark.parametrize("name", BEDS)
def test_clear_water_digs_the_ditch_by_what_it_carries_off(name):
    clear = {"concentration": 0} if name == "mud" else {"bed_load": 0}
    model = brook(BEDS[name], **clear)
    first = model.sample("bed", X, Y)
    model.run(model.time + 7200)
    change = model.sample("bed_change", X, Y)
    assert change[IN_DITCH].min() < -0.003
    assert abs(change[~IN_DITCH]).max() < 1e-12
    assert model.sample("bed", X, Y) - first == pytest.approx(change, abs=1e-9)
    at_nodes = (model.get_field("bed_change", "cells") * model.mesh.cell_area).sum()
    assert 4 * change.sum() == pytest.approx(at_nodes, rel=1e-9)
    assert_conserved(model)
    budget = model.budget("sediment")
    assert abs(budget.error) < 1e-10 * budget.outflow


def test_a_sill_four_cells_long_wears_down_as_on_a_fine_mesh():
    def bed(x, y):
        sill = np.cos(np.pi * np.clip((x - 300) / 64, -0.5, 0.5)) ** 2
        return 0.8 * sill - SLOPE * x

    def change_by_32_m(cell, subgrid=None):
        flow = 32 * 3 ** (5 / 3) * SLOPE**0.5 / 0.03
        model = Model(
            Mesh.rectangle(640, 32, (640 // cell, 2), bed),
            subgrid=subgrid,
            boundaries=[Discharge("west", flow), NormalDepth("east", SLOPE)],
            sediment=Sediment(0.018, bed_load="wu"),
        )
        model.spin_up()
        model.run(model.time + 7200)
        change = model.sample("bed_change", np.arange(193, 448, 2), 12)
        return change.reshape(-1, 16).mean(axis=1)

    fine, coarse = change_by_32_m(2), change_by_32_m(16, Subgrid(bed, 8))
    assert np.linalg.norm(coarse - fine) < 0.2 * np.linalg.norm(fine)


def test_the_moved_terrain_is_saved(tmp_path):
    model = brook(BEDS["graded"], bed_load=0)
    model.run(3600)
    model.save(tmp_path / "half.cche2d")
    twins = cche2d.load(tmp_path / "half.cche2d"), pickle.loads(pickle.dumps(model))
    held, ground = model.copy(sediment=None, boundaries=[]), model.sample("bed", X, Y)
    for each in model, held, *twins:
        each.run(7200)
    for twin in twins:
        assert np.array_equal(twin.sample("bed", X, Y), model.sample("bed", X, Y))
    assert np.array_equal(held.sample("bed", X, Y), ground)


def test_the_sides_of_a_degrading_brook_go_down_with_it():
    """Its section is a V, with sides of 1:4, that lies within one row of cells."""

    def bed(x, y):
        return 5 - 5 * SLOPE * x + abs(y - 30) / 4

    model = Model(
        Mesh.rectangle(600, 60, (30, 3), bed),
        subgrid=Subgrid(bed, 10),
        boundaries=[Discharge("west", 25, bed_load=0), NormalDepth("east", 5 * SLOPE)],
        sediment=Sediment(4e-3),
    )
    model.spin_up()
    model.run(10 * 86400)
    section = model.sample("bed", 110, np.arange(23, 38, 2))
    assert model.sample("bed_change", 110, 29) < -1
    assert abs(np.diff(section)).max() / 2 < np.tan(np.radians(32))


def test_no_slot_is_dug_before_a_sill_over_half_the_outlet():
    """It backs the river up, and so lays gravel down."""

    def bed(x, y):
        return 2 * (x > 396) * (y < 16) - 2e-3 * x

    model = Model(
        Mesh.rectangle(400, 32, (25, 2), bed),
        subgrid=Subgrid(bed, 8),
        boundaries=[Discharge("west", 150), NormalDepth("east", 2e-3, hold_bed=True)],
        sediment=Sediment(0.012),
    )
    model.spin_up()
    model.run(10 * 86400)
    assert model.get_field("bed_change").min() > -0.02
