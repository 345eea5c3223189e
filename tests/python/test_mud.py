"""Mud on a bed of finite thickness, and its settings. verify has the exact cases."""

import numpy as np
import pytest

from cche2d import Discharge, InputError, Mesh, Model, NormalDepth, Sediment

MESH = Mesh.rectangle(1000, 20, (50, 2), lambda x, y: -1e-4 * x)


def river(mud, **inflow):
    ends = [Discharge("west", 30, **inflow), NormalDepth("east", 1e-4)]
    return Model(MESH, depth=2, boundaries=ends, sediment=mud)


@pytest.mark.parametrize("deposition_stress", [None, 0.1])
def test_a_layer_of_mud_is_washed_out_and_no_more(deposition_stress):
    model = river(
        Sediment.mud(1e-4, 0.2, 1e-4, deposition_stress, 400, hard_bed=MESH.bed - 0.01)
    )
    model.run(1e5)
    assert model.get_field("bed_change") == pytest.approx(-0.01, abs=1e-9)
    budget = model.budget("sediment")
    assert budget.outflow == pytest.approx(1000 * 20 * 0.01 * 400 / 2650, rel=1e-6)
    assert abs(budget.error) < 1e-10 * budget.outflow


def test_mud_that_is_fed_settles_and_restarts_with_the_same_bits():
    model = river(Sediment.mud(1e-3, 10, 1e-4), concentration=2)
    model.run(5000)
    other = model.copy()
    model.run(9000), other.run(9000)
    assert np.array_equal(other.get_field("bed"), model.get_field("bed"))
    assert model.sample("concentration", 600, 10) == pytest.approx(
        2 * np.exp(-1e-3 * 600 / 1.5), rel=0.01
    )


@pytest.mark.parametrize(
    "mud, message",
    [
        (Sediment.mud(1e-3, -1, 1e-4), "critical_stress must be a positive stress"),
        (Sediment.mud(None, 1, 1e-4), "fall_velocity must be given"),
        (Sediment.mud(1e-3, 1, 1e-4, dry_density=0.5), "dry_density"),
        (Sediment(1e-4, critical_stress=1), "is mud, which has no bed load"),
    ],
)
def test_bad_mud_is_refused(mud, message):
    with pytest.raises(InputError, match=message):
        river(mud)
