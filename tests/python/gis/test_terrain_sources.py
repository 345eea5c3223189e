"""Terrains from contours, and rasters with marks, depths or no place."""

import numpy as np
import pytest
import rasterio
from map_files import EAST, FOOT, NORTH, UTM, raster, vectors

import cche2d
from cche2d import InputError, read_terrain

pytestmark = pytest.mark.filterwarnings("error::cche2d.InputWarning")

# Of the plane z = 20 − x / 100.
CONTOURS = [
    [(EAST + x, NORTH + y, 20 - x / 100) for y in (0, 300)] for x in (0, 100, 200)
]
PROBE = EAST + 150, NORTH + 100


def flat_contours(path, *columns):
    features = [
        ([point[:2] for point in line], {name: line[0][2] for name in columns})
        for line in CONTOURS
    ]
    return vectors(path, "LineString", features)


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson"])
@pytest.mark.parametrize("kind", ["Point", "LineString"])
def test_levels_may_be_the_third_coordinate(tmp_path, name, kind):
    shapes = sum(CONTOURS, []) if kind == "Point" else CONTOURS
    path = vectors(tmp_path / name, f"3D {kind}", [(s, {"id": 1}) for s in shapes])
    terrain = read_terrain(path)
    assert terrain(*PROBE) == pytest.approx(18.5) and "25832" in terrain.crs


def test_levels_may_be_an_attribute(tmp_path):
    for name, level in ("ELEV", 18.5), ("elev_ft", 18.5 * FOOT):
        path = flat_contours(tmp_path / f"{name}.shp", "id", name)
        assert read_terrain(path)(*PROBE) == pytest.approx(level)
    path = flat_contours(tmp_path / "a.shp", "id", "nap")
    with pytest.raises(InputError, match="a.shp.*column=.*'id', 'nap'"):
        read_terrain(path)
    assert read_terrain(path, column="nap")(*PROBE) == pytest.approx(18.5)
    bed = 'bed = { file = "a.shp", column = "nap" }'
    (tmp_path / "a.toml").write_text(f'[mesh]\ntype = "terrain"\nspacing = 50\n{bed}')
    mesh = cche2d.open_case(tmp_path / "a.toml").mesh
    assert mesh.bed == pytest.approx(20 - (mesh.x - EAST) / 100)


def test_no_triangle_crosses_a_line_with_few_vertices(tmp_path):
    crest = [(0, 0, 5), (400, 0, 5)]
    toes = [[(x, y, 0) for x in range(0, 401, 10)] for y in (-10, 10)]
    lines = [(line, {"id": 1}) for line in (crest, *toes)]
    terrain = read_terrain(vectors(tmp_path / "a.shp", "3D LineString", lines))
    assert terrain(203, [0, 5]) == pytest.approx([5, 2.5])


def test_a_shapefile_that_is_cut_short_is_refused(tmp_path):
    path = flat_contours(tmp_path / "a.shp", "z")
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="cut short"):
        cche2d.read_shapes(path)


@pytest.mark.parametrize("name", ["a.tif", "a.asc"])
@pytest.mark.parametrize(
    "stored, level",
    [
        ([-998, -999, -1000], -999),
        ([4, -999, 5], np.nan),
        ([-998, -9999, -999], np.nan),
    ],
)
def test_minus_999_is_a_level_among_its_like(tmp_path, name, stored, level):
    terrain = read_terrain(raster(tmp_path / name, np.array(stored, float)), unit="cm")
    np.testing.assert_allclose(terrain.nearest(EAST + 15, NORTH + 5), level / 100)


def test_a_packed_raster_has_only_its_own_mark(tmp_path):
    stored = np.array([250, -999, -32768], "int16")
    path = raster(tmp_path / "a.tif", stored, nodata=-32768, scales=0.01)
    levels = read_terrain(path).nearest(EAST + np.array([5, 15, 25]), NORTH + 5)
    np.testing.assert_allclose(levels, [2.5, -9.99, np.nan])


def test_depths_are_turned_or_asked_about(tmp_path):
    path = raster(tmp_path / "a.tif", [[3.0]], descriptions="Depth")
    with pytest.raises(InputError, match='positive="down"'):
        read_terrain(path)
    with rasterio.open(path, "r+") as file:
        file.update_tags(1, positive="down")
    assert read_terrain(path)(EAST + 5, NORTH + 5) == -3
    assert read_terrain(path, positive="up")(EAST + 5, NORTH + 5) == 3


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    "bands, place, words",
    [(3, rasterio.Affine(5, 0, 0, 0, -5, 9), "picture"), (1, None, "no place")],
)
def test_a_picture_is_no_terrain(tmp_path, bands, place, words):
    path = tmp_path / "a.tif"
    with rasterio.open(path, "w", "GTiff", 2, 2, bands, UTM, place, "uint8") as file:
        file.write(np.ones((bands, 2, 2), "uint8"))
    with pytest.raises(InputError, match=words):
        read_terrain(path)
