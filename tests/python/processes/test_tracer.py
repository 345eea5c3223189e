import numpy as np
import pytest
from rivers import rough_valley

import cche2d


def test_a_dye_stays_in_range_is_conserved_and_leaves_the_flow_alone():
    plain, dyed = rough_valley(), rough_valley()
    assert not dyed.get_field("tracer").any()
    dyed.set_field("tracer", lambda x, y: np.where(np.abs(x - 800) < 60, 2.0, 0.0))
    for until in range(300, 2400, 300):
        plain.run(until), dyed.run(until)
        dye, budget = dyed.get_field("tracer"), dyed.budget("tracer")
        volumes = dyed.get_field("depth", "cells") * dyed.mesh.cell_area
        held = (dyed.get_field("tracer", "cells") * volumes).sum()
        assert 0 <= dye.min() and dye.max() <= 2
        assert held + budget.outflow == pytest.approx(budget.sources, rel=1e-12)
    assert budget.outflow > 0.9 * budget.sources
    assert np.array_equal(plain.get_field("u"), dyed.get_field("u"))


def test_a_short_pulse_at_an_inlet_is_not_lost_in_a_long_step():
    pulse = cche2d.Series([1000, 1020, 1040], [0, 1, 0])
    model = cche2d.Model(
        cche2d.Mesh.rectangle(400, 2, (400, 2)),
        depth=1,
        velocity=(1, 0),
        friction=None,
        boundaries=[cche2d.Discharge("west", 2, tracer=pulse), cche2d.Stage("east", 1)],
    )
    model.run(1220)
    assert model.steps < 60
    assert model.budget("tracer").inflow == pytest.approx(40, rel=1e-12)
    expected = np.maximum(1 - np.abs(model.mesh.x - 200) / 20, 0)
    assert np.abs(model.get_field("tracer") - expected).max() < 0.15


def test_a_tracer_decays_in_still_water_at_its_rate():
    mesh = cche2d.Mesh.rectangle(1000, 1000, (4, 4))
    model = cche2d.Model(mesh, depth=1, tracer=cche2d.Tracer(5, decay=1e-4))
    model.run(20_000)
    assert model.get_field("tracer") == pytest.approx(5 * np.exp(-2), rel=3e-3)
    with pytest.raises(cche2d.InputError, match="tracer must be from 0"):
        model.set_field("tracer", -1)


@pytest.mark.parametrize("lag", [True, False])
def test_a_spiral_without_stress_leaves_the_tracer_alone(lag):
    def cloud(**settings):
        # Water at rest would be skipped without a spiral, which changes the round-off.
        settings.update(tracer=cche2d.Tracer(ramp), velocity=(0.01, 0))
        model = rough_valley((60, 16), **settings)
        model.run(700)
        return model.get_field("tracer")

    def ramp(x, y):
        return x / 1000

    spiral = cche2d.SecondaryFlow(lag=lag, dispersion=False)
    assert np.abs(cloud(secondary_flow=spiral) - cloud()).max() < 1e-9
