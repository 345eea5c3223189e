"""A few of the random rivers. river_checks.py tries any number."""

import pytest
from river_checks import faults_of


# Between them these have every inlet, outlet and start.
@pytest.mark.parametrize("seed", [0, 1, 6, 9, 11, 14, 419])
def test_an_ordinary_river_passes_every_check(seed):
    assert faults_of(seed) == []
