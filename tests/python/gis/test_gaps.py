"""No data over water must not become a dam, and no data under houses stays a wall."""

import numpy as np
import pytest
from map_files import raster

from cche2d import InputError, Mesh, Model, Terrain, read_terrain

X, Y = np.meshgrid(np.arange(1, 600, 2), np.arange(1, 200, 2))
CHANNEL = abs(Y - 100) < 10
BED = 10 - 1e-3 * X + np.where(CHANNEL, 0, 2.5)


@pytest.fixture
def lidar(tmp_path):
    def read(gap, bed=BED, **options):
        pixels = np.where(gap, np.nan, bed)
        path = raster(tmp_path / "a.tif", pixels, 2, None, (0, 0))
        return read_terrain(path, **options)

    return read


@pytest.mark.parametrize(
    "gap, place",
    [
        (CHANNEL & (abs(X - 300) < 20), "x 285 to 315, y 95 to 105"),
        ((abs(Y - 100) < 30) & (abs(X - 300) < 20), "x 285 to 315, y 75 to 125"),
        (CHANNEL & (X < 100), "x 5 to 95, y 95 to 105"),
        (CHANNEL, "x 5 to 595, y 95 to 105"),
        (abs(X - 300) < 10, "x 295 to 305"),
    ],
    ids=["reach", "with banks", "inlet", "whole river", "between tiles"],
)
def test_a_gap_in_the_river_is_shown(lidar, gap, place):
    with pytest.raises(InputError, match=f"no data at {place}"):
        Mesh.from_terrain(lidar(gap), 10)
    solid = Mesh.from_terrain(lidar(gap, gaps="solid"), 10)
    assert (~solid.active).sum() * 25 == gap.sum()
    mended = Terrain.mosaic(lidar(gap), lidar(False))
    assert Mesh.from_terrain(mended, 10).active.all()


def test_a_gap_between_the_centres_of_cells_dams_the_sub_grid(lidar):
    terrain = lidar(CHANNEL & (abs(X - 300) < 4))
    mesh = Mesh.from_terrain(terrain, 20)
    with pytest.raises(InputError, match="no data at x 290 to 310"):
        Model(mesh, subgrid=terrain)


def test_masking_what_is_missing_does_not_dam_the_river(lidar):
    terrain = lidar(CHANNEL & (abs(X - 300) < 20))
    with pytest.raises(InputError, match="no data at x 28"):
        Mesh.rectangle(600, 200, (120, 40), terrain, mask_missing=True)


@pytest.mark.parametrize("slope", [0, 0.1])
def test_houses_piers_and_margins_stay_walls(lidar, slope):
    houses = (X % 50 > 20) & (X % 50 < 40) & (abs(abs(Y - 100) - 20) < 10)
    pier = (abs(X - 302) < 2) & (abs(Y - 102) < 2)
    gap = houses | pier | (Y > 160 + X / 10)
    terrain = lidar(gap, BED + slope * abs(Y - 100))
    mesh = Mesh.from_terrain(terrain)
    assert (mesh.active == ~gap).all()
    assert Model(Mesh.from_terrain(terrain, 10), subgrid=terrain).mesh.active.any()


def test_a_gap_outside_the_outline_does_no_harm(lidar):
    outline = [(0, 0), (250, 0), (250, 200), (0, 200)]
    terrain = lidar(CHANNEL & (abs(X - 300) < 20))
    assert Mesh.from_terrain(terrain, 10, outline).active.sum() == 25 * 20
