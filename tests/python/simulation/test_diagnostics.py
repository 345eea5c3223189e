import numpy as np
import pytest
from rivers import rough_valley, warped_current

from cche2d import Discharge, Stage


@pytest.mark.parametrize("handedness", [1, -1])
def test_discharge_through_any_part_of_uniform_flow(handedness):
    model = warped_current(handedness)
    x, y = model.mesh.x, handedness * model.mesh.y
    model.run(10)
    for line in (
        [(31.3, 7.1), (140, 29.5)],
        [(50, 35), (90, 20), (20, 3.3)],
        [(0, 0), (0, 40)],
        [(200, 0), (200, 40)],
        np.column_stack([x[2:9, 13], y[2:9, 13]]),
    ):
        line = np.multiply(line, [1, handedness])
        expected = 3 * (line[-1, 1] - line[0, 1])
        assert model.discharge(line) == pytest.approx(expected, rel=1e-8)


def test_every_line_across_a_steady_river_carries_its_discharge():
    model = rough_valley(boundaries=[Discharge("west", 60), Stage("east", 1.2)])
    model.run_to_steady(1e-8)
    for line in [(500, -50), (500, 900)], [(100, 0), (800, 60), (300, 90), (420, 150)]:
        assert model.discharge(line) == pytest.approx(60, rel=1e-5)


def test_monitors_and_max_depth_see_every_step():
    model = rough_valley(monitors={"u": (400, 70), "bank": (400, 5)})
    deepest, seen = model.get_field("depth", "cells"), []
    while model.time < 2000:
        model.step()
        deepest = np.maximum(deepest, model.get_field("depth", "cells"))
        seen.append([model.time, *(model.sample(n, 400, 70) for n in ("surface", "u"))])

    record = model.monitor("u")
    assert record.time[0] == 0
    assert np.column_stack([record.time, record.surface, record.u])[1:].tolist() == seen
    assert not model.monitor("bank").depth.any()
    assert np.array_equal(model.get_field("max_depth", "cells"), deepest)
    assert (model.get_field("max_depth") >= model.get_field("depth")).all()
    highest = model.sample("max_depth", 400, 70)
    assert highest == pytest.approx(record.depth.max(), abs=2e-3)
