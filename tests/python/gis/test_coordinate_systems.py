"""Units, scales and datums, however the system is spelt."""

import pickle

import numpy as np
import pyproj
import pytest
import rasterio
from map_files import EAST, FOOT, NORTH, US_FOOT, UTM, raster, square, vectors

import cche2d
from cche2d import InputError, InputWarning, Manning, Mesh, Model, read_terrain

pytestmark = pytest.mark.filterwarnings("error::cche2d.InputWarning")
both_formats = pytest.mark.parametrize("name", ["a.tif", "a.asc"])

TENS = np.full((4, 4), 10.0)
FEET = pyproj.CRS(2263)


def project(source, target, x, y):
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform(x, y)


def survey(folder, x, y, side=100):
    rows = [f"{x + dx},{y + dy},10" for dx in (0, side) for dy in (0, side)]
    (folder / "a.csv").write_text("\n".join(["x,y,z", *rows]))
    return folder / "a.csv"


SPELLINGS = {
    "number": 2263,
    "numpy": np.int64(2263),
    "digits": "2263",
    "lower case": "epsg:2263",
    "pair": ("EPSG", "2263"),
    "urn": "urn:ogc:def:crs:EPSG::2263",
    "name": FEET.name,
    "pyproj": FEET,
    "rasterio": rasterio.CRS.from_epsg(2263),
    "wkt2": FEET.to_wkt(pretty=True),
    "esri": FEET.to_wkt("WKT1_ESRI"),
    "json": FEET.to_json(),
    "dict": FEET.to_json_dict(),
    "heights": "EPSG:2263+5703",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_feet_are_seen_in_every_spelling(tmp_path, spelling):
    path, crs = survey(tmp_path, 99e4, 2e5, 1000), SPELLINGS[spelling]
    with pytest.raises(InputError, match="in feet"):
        read_terrain(path, source_crs=crs)
    with pytest.raises(InputError, match="in feet"):
        square(crs=crs)
    west, _, east, _ = read_terrain(path, source_crs=crs, crs=32118, unit="m").bounds
    assert east - west == pytest.approx(1000 * US_FOOT)


@pytest.mark.parametrize(
    "crs, level",
    [
        ("EPSG:25832+7837", 10),
        ("EPSG:25832+8228", 10 * FOOT),
        ("EPSG:25832+5715", -10),
        ("+proj=utm +zone=32 +ellps=GRS80 +vunits=us-ft", 10 * US_FOOT),
    ],
)
def test_heights_are_converted_once(tmp_path, crs, level):
    grids = [raster(tmp_path / name, TENS, crs=None) for name in ("a.tif", "b.asc")]
    for path in survey(tmp_path, EAST, NORTH), *grids:
        for key in "source_crs", "crs":
            terrain = read_terrain(path, **{key: crs})
            assert terrain(EAST + 5, NORTH + 5) == pytest.approx(level)
    Model(Mesh.from_terrain(terrain)).write_raster(tmp_path / "bed.tif", "bed")
    with rasterio.open(tmp_path / "bed.tif") as file:
        axes = pyproj.CRS(file.crs).axis_info
        assert file.read(1) == pytest.approx(level)
    assert all(a.unit_name == "metre" and a.direction != "down" for a in axes)


def test_a_number_names_the_system_of_a_mesh_and_its_rasters(tmp_path):
    Model(square(crs=25832)).write_raster(tmp_path / "a.tif", "depth")
    with rasterio.open(tmp_path / "a.tif") as file:
        assert file.crs.to_epsg() == 25832


@both_formats
@pytest.mark.parametrize(
    "west, longitude", [(269, -90.1), (179, -179.5), (-181, 179.5)]
)
def test_longitudes_may_run_past_180(tmp_path, name, west, longitude):
    path = raster(tmp_path / name, TENS, 0.5, "EPSG:4326", (west, 29))
    zone = 32601 + int((longitude + 180) // 6)
    assert read_terrain(path, crs=zone)(*project(4326, zone, longitude, 30)) == 10


def test_a_global_grid_covers_the_west(tmp_path):
    pixels = np.tile(np.arange(360.0), (180, 1))
    path = raster(tmp_path / "a.tif", pixels, 1, "EPSG:4326", (0, -90))
    place = project(4326, 32615, -90.5, 30)
    assert read_terrain(path, crs=32615)(*place) == pytest.approx(269)


def test_a_shift_of_datum_is_not_guessed(tmp_path):
    unknown = "+proj=utm +zone=32 +ellps=intl"
    path = survey(tmp_path, EAST, NORTH)
    with pytest.raises(InputError, match="guess the shift.*towgs84"):
        read_terrain(path, source_crs=unknown, crs=UTM)
    with pytest.raises(InputError, match="guess the shift"):
        square().mask(cche2d.read_shapes(path, source_crs=unknown))
    # The European Datum of 1950 lies about 80 m and 200 m off in Germany.
    for known in f"{unknown} +towgs84=-87,-98,-121", 23032:
        corner = read_terrain(path, source_crs=known, crs=UTM).bounds[:2]
        assert corner == pytest.approx((EAST - 80, NORTH - 200), abs=10)
    modern = read_terrain(path, source_crs="+proj=utm +zone=32 +ellps=GRS80", crs=UTM)
    assert modern.bounds[:2] == pytest.approx((EAST, NORTH), abs=1e-3)


@both_formats
@pytest.mark.parametrize("crs", ["EPSG:3395", "EPSG:3857", "EPSG:4087"])
def test_a_projection_that_stretches_the_site_is_refused(tmp_path, name, crs):
    corner = project(4326, crs, 9, 48)
    path = raster(tmp_path / name, TENS, 100, crs, corner)
    for make in lambda: read_terrain(path), lambda: square(corner=corner, crs=crs):
        with pytest.raises(InputError, match=r"scale.*\+49\.\d %.*crs="):
            make()
    west, _, east, _ = read_terrain(path, crs=UTM).bounds
    assert east - west == pytest.approx(400 * np.cos(np.radians(48)), rel=0.003)


@pytest.mark.parametrize("crs, words", [(3857, "stretches"), (4087, "scale")])
def test_a_case_file_is_held_to_the_scale_too(tmp_path, crs, words):
    raster(tmp_path / "a.asc", TENS, 100, crs, (0, 6e6))
    nodes = "x = [[0, 9], [0, 9]]\ny = [[6e6, 6e6], [6000009, 6000009]]"
    (tmp_path / "a.toml").write_text(f'[mesh]\ntype = "nodes"\nbed = "a.asc"\n{nodes}')
    with pytest.raises(InputError, match=words):
        cche2d.open_case(tmp_path / "a.toml")


def test_a_small_stretch_is_named_and_true_systems_pass(tmp_path):
    with pytest.warns(InputWarning, match=r"\+1\.5 %"):
        square(corner=project(4326, 3395, 9, 10), crs=3395)
    for crs in 3035, 2154, 27572, 31467, 2056:
        assert (
            square(corner=project(4326, crs, 7.5, 47.5), crs=crs).crs == f"EPSG:{crs}"
        )
    site = raster(tmp_path / "a.tif", TENS, crs='LOCAL_CS["site",UNIT["metre",1]]')
    assert Mesh.from_terrain(read_terrain(site)).cell_shape == (4, 4)
    assert square(crs="foo").crs == "foo"


def test_a_stored_mesh_opens_in_any_system():
    restore, arguments = square().__reduce__()
    old = restore(*arguments[:-1], "EPSG:3857")
    assert pickle.loads(pickle.dumps(old)).crs == "EPSG:3857"


def test_zones_without_a_system_must_be_near_the_mesh(tmp_path):
    ring = [(8.9, 48.7), (9.1, 48.7), (9.1, 48.8), (8.9, 48.8), (8.9, 48.7)]
    path = vectors(tmp_path / "a.shp", "Polygon", [([ring], {"n": 0.1})], crs=None)
    with pytest.raises(InputError, match=r"x 8.9 to 9.1.*\.prj"):
        Model(square(), friction=Manning(cche2d.read_zones(path, "n", 0.03)))
    wood = Manning(cche2d.read_zones(path, "n", 0.03, source_crs=4326))
    assert Model(square(), friction=wood).get_field("roughness") == pytest.approx(0.1)
    beside = np.array([(200, 0), (300, 0), (300, 90)]) + (EAST, NORTH)
    with pytest.warns(InputWarning, match="zones miss the mesh"):
        Model(square(), depth=cche2d.Zones([(beside, 1)], 0))


def test_other_shapes_without_a_system_are_refused_too(tmp_path):
    ring = [(8.9, 48.7), (9.1, 48.7), (9.1, 48.8), (8.9, 48.7)]
    houses = vectors(tmp_path / "a.shp", "Polygon", [([ring], {"id": 1})], crs=None)
    shed = np.array([(0, 0), (50, 0), (50, 50)]) + (EAST, NORTH)
    with pytest.raises(InputError, match=r"a.shp: its shapes miss.*\.prj"):
        square().mask(shed, houses)
    axis = vectors(tmp_path / "b.shp", "LineString", [(ring[:2], {"id": 1})], crs=None)
    with pytest.raises(InputError, match="centerline: .* like degrees"):
        Mesh.channel(axis, 10, (4, 2), crs=UTM)


def test_sections_have_the_heights_of_their_system(tmp_path):
    lines = [[(99e4 + x, 2e5 + y, 10) for y in (0, 50, 100)] for x in (0, 300)]
    features = [(line, {"id": 1}) for line in lines]
    path = vectors(tmp_path / "a.shp", "3D LineString", features, "EPSG:2263")
    with pytest.raises(InputError, match="levels may be too"):
        cche2d.Terrain.from_sections(path, crs=32118)
    shapes = cche2d.read_shapes(path, source_crs="EPSG:2263+6360")
    terrain = cche2d.Terrain.from_sections(shapes, crs=32118)
    middle = US_FOOT * (99e4 + 150), US_FOOT * (2e5 + 40)
    assert terrain(*middle) == pytest.approx(10 * US_FOOT)


@pytest.mark.parametrize("crs, words", [(5703, "no system of a map"), (99, "unknown")])
def test_a_code_must_be_that_of_a_map(tmp_path, crs, words):
    with pytest.raises(InputError, match=words):
        read_terrain(raster(tmp_path / "a.tif", TENS), crs=crs)


@both_formats
def test_feet_on_one_axis_put_the_others_in_doubt(tmp_path, name):
    path = raster(tmp_path / name, TENS, crs=None, corner=(1000, 0))
    with pytest.raises(InputError, match='Give xy_unit="ft"'):
        read_terrain(path, unit="ft")
    with pytest.raises(InputError, match='Give unit="ft"'):
        read_terrain(path, xy_unit="ft")
    terrain = read_terrain(path, unit="ft", xy_unit="ft")
    assert terrain.bounds == pytest.approx(FOOT * np.array([1000, 0, 1040, 40]))
    assert (terrain.spacing, terrain(310, 5)) == pytest.approx((10 * FOOT, 10 * FOOT))
    assert read_terrain(path, unit="ft", xy_unit="m").spacing == 10


@both_formats
def test_what_looks_like_degrees_must_be_settled(tmp_path, name):
    path = raster(tmp_path / name, TENS, 0.001, None, (9, 48))
    with pytest.raises(InputError, match="like degrees.*source_crs.*xy_unit"):
        read_terrain(path)
    assert read_terrain(path, xy_unit="m")(9.002, 48.002) == pytest.approx(10)
