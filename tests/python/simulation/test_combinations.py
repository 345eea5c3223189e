"""Whatever features meet, a flood runs through, and keeps its books and its bits."""

import numpy as np
import pytest
from combinations import DOSE, Reach
from rivers import G, assert_conserved

import cche2d

# A flood takes a few hundred steps.
MOST_STEPS = 2000
MOST_REPEATS = 100


def advance(model, until):
    """Step by step, so that a stall ends the test and does not hold it up."""
    while model.time < until:
        model.step()
        assert model.steps <= MOST_STEPS, f"crawls at {model.dt:.2g} s a step"
        assert model.statistics.retries <= MOST_REPEATS, "keeps repeating its steps"


def assert_bounded(reach, model):
    fall = reach.slope * reach.length + 3 * reach.depth
    assert model.get_field("speed").max() < np.sqrt(2 * G * fall)
    if "tracer" in reach.drawn:
        dye = model.get_field("tracer")
        assert 0 <= dye.min() and dye.max() <= DOSE * (1 + 1e-9)
    if "sediment" in reach.settings:
        assert np.abs(model.get_field("bed_change")).max() < 3 * reach.depth
    if "concentration" in model.fields:
        assert model.get_field("concentration").min() >= 0


def assert_booked(reach, model):
    assert_conserved(model)
    for name in {"tracer", "sediment"} & {*reach.drawn, *reach.settings}:
        budget = model.budget(name)
        handled = budget.initial + budget.inflow + abs(budget.outflow)
        assert abs(budget.error) <= 1e-10 * max(handled, reach.width**2 * reach.depth)


@pytest.mark.filterwarnings("ignore::cche2d.InputWarning")
@pytest.mark.parametrize("seed", range(80))
def test_a_flood_passes(seed, tmp_path):
    reach = Reach(seed)
    print(*reach.drawn)
    model = reach.model()
    advance(model, 0.4 * reach.duration)
    assert_bounded(reach, model)

    model.save(tmp_path / "peak.cche2d")
    restarted = cche2d.load(tmp_path / "peak.cche2d")
    model.step(5), restarted.step(5)
    for name in model.fields:
        np.testing.assert_array_equal(restarted.get_field(name), model.get_field(name))

    advance(model, reach.duration)
    assert_bounded(reach, model)
    assert_booked(reach, model)
