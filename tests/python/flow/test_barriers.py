"""The two sides of a dike share no velocity, tracer or sediment."""

import numpy as np
import pytest

from cche2d import Discharge, Mesh, Model, NormalDepth, Sediment, Source, Stage, Tracer

STRAIGHT = [(5, 0), (5, 40)]
STAIRS = [(n // 2 + 2, 4 * ((n + 1) // 2)) for n in range(12)] + [(7, 40)]


def two_rivers(dike, **settings):
    """The southern one carries a tracer of 1."""
    last = dike[-1][0]
    return Model(
        Mesh.rectangle(200, 50, (40, 10), lambda x, y: -1e-3 * x),
        depth=1,
        dikes=[dike],
        boundaries=[
            Discharge("west", 10, span=(0, dike[0][0]), tracer=1, name="dyed"),
            Discharge("west", 30, span=(dike[0][0], 10), tracer=0, name="clear"),
            Stage("east", 0.8, span=(0, last), name="south"),
            Stage("east", 0.9, span=(last, 10), name="north"),
        ],
        **settings,
    )


@pytest.mark.parametrize("dike", [STRAIGHT, STAIRS])
def test_no_tracer_passes_a_dike(dike):
    model = two_rivers(
        dike,
        tracer=Tracer(diffusivity=1),
        sources=[Source((102, 22), 0.5, tracer=1), Source((152, 22), -0.5)],
    )
    model.run(4000)
    tracer = model.get_field("tracer", "cells")
    is_south = np.arange(10)[:, None] < np.interp(
        np.arange(40) + 0.5, *np.flip(dike, 1).T
    )
    assert tracer[~is_south].max() < 1e-30
    assert tracer[is_south] == pytest.approx(1, abs=1e-3)
    budget = model.budget("tracer")
    assert abs(budget.error) < 1e-12 * budget.inflow
    assert model.sample("tracer", 199, 5 * dike[-1][0] + np.array([-0.1, 0.1])) == (
        pytest.approx([1, 0], abs=1e-3)
    )


def test_uniform_flow_slips_along_a_dike():
    model = Model(
        Mesh.rectangle(200, 50, (40, 10), lambda x, y: -1e-3 * x),
        depth=1,
        dikes=[STRAIGHT],
        boundaries=[
            Discharge("west", 50 * 1e-3**0.5 / 0.03),
            NormalDepth("east", 1e-3),
        ],
    )
    model.run_to_steady()
    assert model.get_field("depth", "cells") == pytest.approx(1, abs=1e-4)
    assert model.get_field("u", "cells") == pytest.approx(1e-3**0.5 / 0.03, abs=1e-4)


def test_sand_stays_on_its_side_of_a_dike():
    model = Model(
        Mesh.rectangle(200, 50, (40, 10), lambda x, y: -1e-3 * x),
        surface=1,
        dikes=[STRAIGHT],
        sediment=Sediment(2e-4, suspended=True),
        boundaries=[Discharge("west", 40, span=(0, 5)), Stage("east", 1, span=(0, 5))],
    )
    model.run(1000)
    change = model.get_field("bed") - model.mesh.bed
    assert abs(change[:5]).max() > 1e-3
    assert abs(change[5:]).max() < 1e-12
    assert model.get_field("concentration", "cells")[5:].max() < 1e-30
    budget = model.budget("sediment")
    assert abs(budget.error) < 1e-10 * budget.inflow
