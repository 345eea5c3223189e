"""A few of the random rivers. river_checks.py tries any number."""

import pytest
from river_checks import faults_of, step_efficiency


# Between them these have every inlet, outlet and start.
@pytest.mark.parametrize("seed", [0, 1, 6, 9, 11, 14, 419])
def test_an_ordinary_river_passes_every_check(seed):
    assert faults_of(seed) == []


# A jump at the outlet, fast flow, a polder that fills, a plain fed from the inlet, an
# eddy at a bank, and a level bed at a Radiation outlet.
@pytest.mark.parametrize("seed", [4, 13, 87, 97, 150, 279])
def test_automatic_steps_are_accurate_and_nearly_as_cheap_as_any(seed):
    error, cost = step_efficiency(seed)
    assert error < 0.015
    assert cost < 2
