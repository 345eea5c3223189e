"""Rasters of roughness, soil and land cover."""

import pickle

import numpy as np
import pyproj
import pytest
from map_files import EAST, FOOT, NORTH, raster, square, vectors

import cche2d
from cche2d import InputError, Manning, Model, read_terrain, read_zones

pytestmark = pytest.mark.filterwarnings("error::cche2d.InputWarning")
both_formats = pytest.mark.parametrize("name", ["n.tif", "n.asc"])

COVER = np.tile(np.repeat([11, 41], 5), (10, 1)).astype("uint8")
CASE = f"""
[mesh]
type = "nodes"
crs = 25832
x = [[{EAST}, {EAST + 100}], [{EAST}, {EAST + 100}]]
y = [[{NORTH}, {NORTH}], [{NORTH + 100}, {NORTH + 100}]]
"""


def roughness(n, mesh=None):
    return Model(mesh or square(), friction=Manning(n), threads=1).get_field(
        "roughness"
    )


@both_formats
def test_a_layer_is_reprojected_and_has_no_vertical_unit(tmp_path, name):
    x, y = pyproj.Transformer.from_crs(26917, 2264).transform(7e5, 396e4)
    pixels, feet = np.full((9, 9), 0.035), "EPSG:2264+6360"
    path = raster(tmp_path / name, pixels, 100, feet, (x - 200, y - 200))
    mesh = square(corner=(7e5, 396e4), crs=26917)
    layer = pickle.loads(pickle.dumps(read_zones(path)))
    for n in path, str(path), layer, read_terrain(path, crs=26917):
        assert roughness(n, mesh) == pytest.approx(0.035)


@both_formats
def test_fine_pixels_are_averaged(tmp_path, name):
    """A hedge of 2 m stands in every 10 m, and neither a node nor a centre is in it."""
    stripes = np.tile([0.02, 0.12, 0.02, 0.02, 0.02], (50, 10))
    path = raster(tmp_path / name, stripes, 2)
    assert roughness(path) == pytest.approx(0.04)
    model = Model(square(), depth=path)
    assert model.budget("water").stored == pytest.approx(0.04 * 100**2)


@both_formats
@pytest.mark.parametrize("size", [2, 10, 25])
def test_a_layer_may_be_clipped_to_the_study_area(tmp_path, name, size):
    def within(x, y):
        return np.hypot(x - 50, y - 50) < 42

    centres = np.arange(size / 2, 100, size)
    pixels = np.where(within(centres, centres[:, None]), 0.05, np.nan)
    box = square(10)
    mesh = square(10, active=within(box.cell_x - EAST, box.cell_y - NORTH))
    path = raster(tmp_path / name, pixels, size)
    assert roughness(path, mesh)[mesh.used] == pytest.approx(0.05)


@both_formats
def test_a_layer_that_leaves_cells_out_needs_a_default(tmp_path, name):
    path = raster(tmp_path / name, np.full((10, 4), 0.05))
    with pytest.raises(InputError, match="friction.n"):
        roughness(path)
    n = roughness(read_zones(path, default=0.03))
    assert n[2] == pytest.approx([0.05, 0.05, 0.04, 0.03, 0.03, 0.03])
    with pytest.raises(InputError, match="misses the mesh"):
        roughness(read_zones(path, default=0.03), square(corner=(EAST, 5e6)))


@pytest.mark.parametrize("size", [3, 15, 40])
def test_python_and_the_library_lay_a_grid_alike(tmp_path, size):
    pixels = np.random.default_rng(0).uniform(0.02, 0.1, (150 // size, 150 // size))
    pixels[1, 1] = np.nan
    path = raster(tmp_path / "n.asc", pixels, size)
    line = np.array([(20, 20), (60, 50), (80, 100)]) + (EAST, NORTH)
    mesh = cche2d.Mesh.channel(line, 30, (7, 3))
    assert (roughness(read_zones(path), mesh) == roughness(path, mesh)).all()


@both_formats
@pytest.mark.parametrize(
    "table",
    [
        "class,n\n11,0.02\n41,0.1",
        "Name;Code;n\nWater;11;0,02\nWood;41;0,1\nMarsh;90;0,07",
        "11 0.02\n41 0.1",
        "n,NLCD\n0.02,11\n0.1,41",
        "OID,Value,Count,n\n0,11,50,0.02\n1,41,50,0.1",
    ],
)
def test_classes_take_their_values_from_a_table(tmp_path, name, table):
    (tmp_path / "n.csv").write_text(table)
    layer = read_zones(raster(tmp_path / name, COVER), values=tmp_path / "n.csv")
    assert layer(EAST + np.array([49, 51]), NORTH + 5).tolist() == [0.02, 0.1]
    assert roughness(layer, square(50))[1] == pytest.approx([0.02, 0.06, 0.1])
    assert set(roughness(layer, square(4)).ravel()) == {0.02, 0.1}


def test_a_class_needs_one_value(tmp_path):
    path, table = raster(tmp_path / "cover.tif", COVER), tmp_path / "n.csv"
    with pytest.raises(InputError, match="cover.tif: it holds 41"):
        roughness(read_zones(path, values={11: 0.02}))
    table.write_text("class,n\n11,0.02\n11,0.03")
    with pytest.raises(InputError, match="class 11.* two values"):
        read_zones(path, values=table)
    table.write_text("class,n,cn\n11,0.02,98\n41,0.1,60")
    with pytest.raises(InputError, match="column=.*'n', 'cn'"):
        read_zones(path, values=table)
    assert read_zones(path, "cn", values=table)(EAST + 70, NORTH + 5) == 60


def test_a_raster_may_have_an_attribute_table(tmp_path):
    rows = [((0, 0), {"Value": k, "Count": 50, "n": k / 1000}) for k in (11, 41)]
    vectors(tmp_path / "cover.tif.vat.shp", "Point", rows)
    for ending in "shp", "shx":
        (tmp_path / f"cover.tif.vat.{ending}").unlink()
    layer = read_zones(raster(tmp_path / "cover.tif", COVER), "n")
    assert layer(EAST + 70, NORTH + 5) == 0.041


def test_polygons_take_their_values_from_a_table(tmp_path):
    ring = [(0, 0), (9, 0), (9, 9), (0, 0)]
    path = vectors(tmp_path / "use.gpkg", "Polygon", [([ring], {"use": "wood"})])
    (tmp_path / "n.csv").write_text("id,use,n\n1,grass,0.03\n2,wood,0.1")
    assert read_zones(path, "use", values=tmp_path / "n.csv")(8, 1) == 0.1


@both_formats
def test_a_case_file_takes_classes(tmp_path, name):
    raster(tmp_path / name, COVER)
    (tmp_path / "n.csv").write_text("class,n\n11,0.02\n41,0.1")
    for values in '"n.csv"', "{ 11 = 0.02, 41 = 0.1 }":
        n = f'n = {{ file = "{name}", values = {values} }}'
        (tmp_path / "a.toml").write_text(f'[friction]\ntype = "manning"\n{n}{CASE}')
        model = cche2d.open_case(tmp_path / "a.toml")
        assert model.get_field("roughness")[0] == pytest.approx([0.02, 0.1])


def test_a_case_file_reprojects_a_grid(tmp_path):
    x, y = pyproj.Transformer.from_crs(25832, 25833).transform(EAST, NORTH)
    raster(tmp_path / "h.asc", np.full((3, 3), 2.0), 100, 25833, (x - 99, y - 99))
    (tmp_path / "a.toml").write_text(f'depth = "h.asc"{CASE}')
    assert cche2d.open_case(tmp_path / "a.toml").get_field("depth") == pytest.approx(2)


def test_a_geotiff_of_curve_numbers_gives_its_runoff(tmp_path):
    soil = cche2d.CurveNumber(
        raster(tmp_path / "a.tif", np.full((10, 10), 80, "uint8"))
    )
    model = Model(square(), rain=0.1 / 3600, infiltration=soil, threads=1)
    model.run(3600)
    runoff = (100 - 12.7) ** 2 / (100 + 50.8)
    assert model.budget("water").stored / 10 == pytest.approx(runoff, abs=0.2)


def test_a_unit_counts_only_where_it_suits_the_setting(tmp_path):
    path = raster(tmp_path / "a.tif", np.full((10, 10), 0.05), units="ft")
    assert roughness(path) == pytest.approx(0.05)
    for depth, metres in (path, FOOT), (read_zones(path, unit="dm"), 0.1):
        found = Model(square(), depth=depth).get_field("depth")
        assert found == pytest.approx(0.05 * metres)


@both_formats
def test_a_surface_has_the_vertical_unit_of_its_system(tmp_path, name):
    path = raster(tmp_path / name, np.full((10, 10), 5.0), crs="EPSG:25832+8228")
    assert Model(square(), surface=path).get_field("depth") == pytest.approx(5 * FOOT)
