"""Water at rest is skipped, which must not show."""

import numpy as np
import pytest
from rivers import assert_conserved, basin


def splash(x, y):
    return np.where(np.hypot(x - 50, y - 40) < 8, 2.0, 1.0)


def hump(x, y):
    """Smooth, since a bore's viscosity would amplify any round-off."""
    distance = np.hypot(x - 50, y - 40) / 25
    return 1 + np.where(distance < 1, 0.2 * np.cos(np.pi / 2 * distance) ** 4, 0)


def test_a_wave_into_resting_water_is_that_into_water_that_never_rests():
    resting = basin((160, 80), depth=hump, dt=0.1)
    stirred = basin((160, 80), depth=hump, dt=0.1, velocity=(1e-30, 0))
    resting.run(8), stirred.run(8)
    assert resting.get_field("depth") == pytest.approx(
        stirred.get_field("depth"), abs=1e-6
    )
    assert_conserved(resting)


def test_a_straight_front_across_many_rows_stays_straight():
    model = basin((160, 80), depth=lambda x, y: np.where(x < 20, 2.0, 1.0), dt=0.1)
    model.run(8)
    assert np.ptp(model.get_field("depth", "cells"), axis=0).max() < 1e-3


def test_a_copy_and_any_thread_count_give_the_same_bits():
    model = basin((200, 100), depth=splash, threads=1)
    model.step(20)
    others = [model.copy(), model.copy(threads=2), model.copy(threads=5)]
    for each in model, *others:
        each.step(40)
    for other in others:
        assert (other.get_field("u") == model.get_field("u")).all()


@pytest.mark.parametrize("name", ["source", "wind_stress_x"])
def test_what_acts_from_afar_reaches_resting_water(name):
    model = basin((100, 50), depth=splash)
    model.step()
    model.set_field(name, 0.01)
    model.step()
    far = model.sample("depth", 170, 80) - 1, model.sample("u", 170, 80)
    assert max(far) > 1e-8
