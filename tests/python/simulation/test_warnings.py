"""A warning reaches the caller at the step that shows it, and changes nothing."""

import warnings

import numpy as np
import pytest

import cche2d
from cche2d.bmi import Bmi

CASE = """depth = 1
dt = 10
mesh = { type = "rectangle", length = 400, width = 20, cells = [20, 2], bed = 0 }

[[boundaries]]
type = "discharge"
side = "west"
q = { type = "series", times = [0, 100], values = [5, 8] }

[[boundaries]]
type = "stage"
side = "east"
level = 1
"""


@pytest.fixture
def case(tmp_path):
    path = tmp_path / "case.toml"
    path.write_text(CASE)
    return path


def times_of_warnings(run, clock):
    seen = []
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = lambda *_: seen.append(clock())
        run()
    return seen


@pytest.mark.parametrize(
    "run",
    [
        lambda model: model.run(2000),
        lambda model: model.step(200),
        lambda model: model.run_to_steady(),
    ],
    ids=["run", "step", "run_to_steady"],
)
def test_the_first_step_beyond_a_series_warns(case, run):
    model = cche2d.open_case(case)
    assert times_of_warnings(lambda: run(model), lambda: model.time) == [110]
    assert model.time > 200


def test_the_bmi_warns_at_that_step_too(case):
    bmi = Bmi()
    bmi.initialize(case)
    seen = times_of_warnings(lambda: bmi.update_until(2000), bmi.get_current_time)
    assert seen == [110]
    assert bmi.get_current_time() == 2000


def test_a_run_that_a_warning_stopped_goes_on_with_the_same_bits(case):
    whole, stopped = cche2d.open_case(case), cche2d.open_case(case)
    whole.run(2000)
    with warnings.catch_warnings(), pytest.raises(cche2d.InputWarning):
        warnings.simplefilter("error")
        stopped.run(2000)
    assert stopped.time == 110
    stopped.run(2000)
    assert np.array_equal(stopped.get_field("u"), whole.get_field("u"))


def test_a_run_that_crawls_says_so_within_seconds():
    """Waves slosh for ever in a basin without friction, so a year is 10⁹ steps."""
    model = cche2d.Model(
        cche2d.Mesh.rectangle(2, 1, (20, 4)),
        surface=lambda x, y: 1 + 0.1 * np.cos(np.pi * x / 2),
        friction=None,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(cche2d.InputWarning, match="crawls.*waves.*near the cell"):
            model.run(3e7)
    assert model.steps < 300
