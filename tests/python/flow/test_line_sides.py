"""Which side of a line is kept, where it cuts the mesh."""

import numpy as np
import pytest
from random_rivers import random_river

from cche2d import (
    Discharge,
    InputWarning,
    Mesh,
    Model,
    NormalDepth,
    Radiation,
    Series,
    Source,
    Stage,
)

pytestmark = pytest.mark.filterwarnings("error::cche2d.InputWarning")


def falling(x, y):
    return -0.004 * x


def rough(x, y):
    return falling(x, y) + np.random.default_rng(0).uniform(-0.3, 0.3, x.shape)


def pools(x, y):
    return -0.002 * x + 0.4 * np.sin(x / 15) + 0.03 * np.abs(y - 60)


def widening(x, y):
    """Its hills are higher downstream, and so is its mean bed."""
    return falling(x, y) + 4e-4 * x * np.abs(y - 60)


def level(x, y):
    return 0 * x


def land(bed=falling):
    return Mesh.rectangle(800, 120, (40, 12), bed)


def across(x):
    return [(x, -5), (x, 125)]


def outlet(x):
    return NormalDepth(across(x), 0.004, name=f"at {x}")


def kept(ends, bed=falling, **settings):
    """The first and last x of what stays active."""
    mesh = Model(land(bed), boundaries=ends, **settings).mesh
    x = mesh.cell_x[mesh.active]
    return x.min() - 10, x.max() + 10


def west_of(place, value):
    return lambda x, y: np.where(x < place, value, 0)


@pytest.mark.parametrize("bed", [falling, rough, pools, widening])
@pytest.mark.parametrize("x", [100, 300, 700])
@pytest.mark.parametrize("order", [1, -1])
def test_the_fall_of_the_valley_tells_upstream_from_downstream(bed, x, order):
    line = across(x)[::order]
    assert kept([NormalDepth(line, 0.004)], bed, rain=1e-5) == (0, x)
    assert kept([Stage(line, -9)], bed, rain=Series([0, 9], [0, 1e-5])) == (0, x)
    assert kept([Discharge(line, 5)], bed) == (x, 800)


@pytest.mark.parametrize("bed", [falling, level, lambda x, y: 0.001 * x])
@pytest.mark.parametrize(
    "water",
    [
        {"sources": [Source((50, 50), 2)]},
        {"sources": [Source([(20, 20), (90, 20), (90, 90)], 2)]},
        {"source": west_of(100, 1e-4)},
        {"depth": west_of(100, 1)},
    ],
)
def test_water_on_one_side_keeps_that_side(bed, water):
    for end in outlet(300), Stage(across(300), 0), Discharge(across(300), -1):
        assert kept([end], bed, **water) == (0, 300)


@pytest.mark.parametrize("seed", range(40))
def test_a_winding_river_with_pools_drains_from_upstream(seed):
    river = random_river(seed)
    column = river.x.shape[1] // 3
    line = np.column_stack([river.x[:, column], river.y[:, column]])
    mesh = Mesh(river.x, river.y, river.bed)
    try:
        model = Model(mesh, boundaries=[NormalDepth(line, 1e-3)], rain=1e-5)
    except InputWarning as warning:
        # Its pools may be deeper than its whole fall.
        assert "which side" in str(warning)
        assert np.ptp(river.datum) < 0.7 * river.depth
    else:
        assert (model.mesh.active == (np.arange(mesh.shape[1] - 1) < column)).all()


def test_an_outlet_passes_the_rain_on_its_catchment():
    model = Model(land(), boundaries=[outlet(300)], rain=2e-5)
    model.run(10_000)
    assert model.discharge("at 300") == pytest.approx(-2e-5 * 300 * 120, rel=0.01)


def test_an_outlet_further_down_does_not_turn_a_line_round():
    for last in NormalDepth("east", 0.004), Stage("east", -9), Radiation("east"):
        model = Model(land(), boundaries=[outlet(300), last], rain=2e-5)
        assert (model.mesh.active == (model.mesh.cell_x != 310)).all()


def test_two_reaches_of_one_valley_each_keep_their_own():
    ends = [Discharge("west", 1), outlet(300), Discharge(across(400), 1), outlet(700)]
    mesh = Model(land(), boundaries=ends).mesh
    x = mesh.cell_x
    assert (mesh.active == ((x < 300) | ((x > 400) & (x < 700)))).all()


def test_a_deeper_valley_beyond_the_ridge_is_not_downstream():
    def ridge(x, y):
        return np.minimum(0.01 * x, 5 - 0.05 * (x - 500))

    assert kept([outlet(100)], ridge, rain=1e-5) == (100, 800)


@pytest.mark.parametrize("rain", [None, 1e-6])
def test_a_tide_keeps_the_basin_that_it_trims(rain):
    assert kept([Stage(across(60), 1)], surface=1, rain=rain) == (60, 800)
    assert kept([Stage(across(740), 1)], surface=1, rain=rain) == (0, 740)


@pytest.mark.parametrize("bed", [level, lambda x, y: rough(x, y) - falling(x, y)])
def test_a_guess_is_named(bed):
    with pytest.warns(InputWarning, match="which side.*x 300 to 800.*mask the other"):
        assert kept([outlet(300)], bed, rain=1e-5) == (300, 800)


@pytest.mark.filterwarnings("ignore:.*is choked")
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("x", [200, 210])
def test_a_copy_keeps_the_side_when_the_water_that_chose_it_is_forgotten(x, order):
    """Both sides stay active, as the line ends short of the walls."""
    ends = [Stage([(x, 10), (x, 110)][::order], -1, name="out")]
    model = Model(land(level), boundaries=ends, depth=west_of(100, 1))
    assert model.mesh.active[model.mesh.cell_x < x].all()
    model.run(60)
    copy = model.copy()
    model.run(120), copy.run(120)
    assert (copy.mesh.active == model.mesh.active).all()
    assert (copy.get_field("depth") == model.get_field("depth")).all()
    assert model.volume("out") < -0.1 * 100 * 120
