"""From a GIS project's files to a mesh and a model."""

import json
import pickle
import struct
import tracemalloc

import fiona
import matplotlib
import numpy as np
import pytest
import rasterio
from shapely import geometry

import cche2d
from cche2d import InputError, Mesh, Model, Terrain
from cche2d.__main__ import main
from cche2d._gis.section_files import as_sections

matplotlib.use("Agg")

# UTM zone 32 has x = 500 km at 9° east, and y = 0 on the equator.
UTM, EAST = "EPSG:32632", 500_000.0
# Metres to a degree there: 0.9996 π/180 times WGS 84's radii of curvature.
PER_LONGITUDE, PER_LATITUDE = 111_274.96, 110_530.05
BOX = [(40, 40), (80, 40), (80, 80), (40, 80)]


def plane(x, y):
    return 5 - 0.01 * (x - EAST) + 0.002 * y


def write_raster(path, pixels, left, top, size, crs=UTM):
    rows, columns = pixels.shape
    place = {"crs": crs, "transform": rasterio.Affine(size, 0, left, 0, -size, top)}
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, dtype="float64", **place
    ) as file:
        file.write(pixels, 1)
    return path


def write_shapes(path, features, crs=UTM, layer=None):
    """features are pairs of a shapely geometry and its attributes."""
    first, attributes = features[0]
    columns = {key: type(value).__name__ for key, value in attributes.items()}
    schema = {"geometry": first.geom_type, "properties": columns}
    with fiona.open(path, "w", schema=schema, crs=crs, layer=layer) as file:
        for shape, values in features:
            file.write({"geometry": geometry.mapping(shape), "properties": values})
    return path


@pytest.fixture
def lidar(tmp_path):
    """100 m by 60 m in pixels of 2 m, without data in the 20 m furthest west."""
    x, y = np.meshgrid(EAST + np.arange(1, 100, 2), np.arange(59, 0, -2))
    pixels = np.where(x < EAST + 20, -9999, plane(x, y))
    return write_raster(tmp_path / "lidar.tif", pixels, EAST, 60, 2)


@pytest.fixture
def square():
    return Mesh.rectangle(100, 100, (10, 10))


def test_a_mesh_covers_the_data_on_the_corners_of_pixels(lidar):
    terrain = cche2d.read_terrain(lidar)
    assert (terrain.bounds, terrain.spacing) == ((EAST, 0, EAST + 100, 60), 2)
    assert Mesh.from_terrain(terrain).cell_shape == (30, 40)
    mesh = Mesh.from_terrain(terrain, 10)
    assert (mesh.x == EAST + np.arange(20, 101, 10)).all()
    assert (mesh.y.T == np.arange(0, 61, 10)).all()
    assert mesh.active.all() and "32632" in mesh.crs
    assert mesh.bed[1:-1, 1:-1] == pytest.approx(plane(mesh.x, mesh.y)[1:-1, 1:-1])


def test_a_node_without_data_takes_the_level_of_its_cells(lidar):
    mesh = Mesh.from_terrain(cche2d.read_terrain(lidar), 16)
    assert mesh.x[0, 0] == EAST + 16
    assert mesh.bed[1, 0] == pytest.approx(plane(EAST + 24, 16))


def test_an_outline_may_have_holes_and_parts(lidar):
    ring = geometry.box(EAST + 20, 0, EAST + 70, 50)
    ring -= geometry.box(EAST + 30, 10, EAST + 50, 30)
    outline = ring | geometry.box(EAST + 80, 0, EAST + 90, 20)
    mesh = Mesh.from_terrain(cche2d.read_terrain(lidar), 10, outline)
    assert (mesh.cell_shape, mesh.active.sum()) == ((5, 7), 25 - 4 + 2)


def test_a_turned_mesh_has_the_area_of_the_data(lidar):
    mesh = Mesh.from_terrain(cche2d.read_terrain(lidar), 2, angle=30)
    assert mesh.cell_area[mesh.active].sum() == pytest.approx(80 * 60, rel=0.01)
    assert mesh.y[0, 1] - mesh.y[0, 0] == pytest.approx(1)


def test_nearest_is_the_pixel_that_holds_the_point(lidar):
    values = cche2d.read_terrain(lidar).nearest(
        EAST + np.array([31.9, 5, 101, np.nan]), 8.1
    )
    assert values[0] == pytest.approx(plane(EAST + 31, 9))
    assert np.isnan(values[1:]).all()


def test_a_terrain_that_was_pickled_without_bounds_still_works():
    terrain = Terrain(np.add)
    del terrain.bounds, terrain.spacing
    old = pickle.loads(pickle.dumps(terrain))
    assert (old.bounds, old.spacing, old.nearest(1, 2)) == (None, None, 3)


def test_a_mesh_that_does_not_fit_its_terrain_gives_both_extents(lidar):
    terrain = cche2d.read_terrain(lidar)
    with pytest.raises(InputError, match="outside.*x 0 to 20.*x 500000 to 500100"):
        Mesh.rectangle(20, 10, (2, 2), terrain)
    with pytest.raises(InputError, match="system.*x 0 to 20.*x 500000 to 500100"):
        Mesh.rectangle(20, 10, (2, 2), terrain, crs="EPSG:32633")
    with pytest.raises(InputError, match="x 500000 to 500100.*x 40 to 80"):
        Mesh.from_terrain(terrain, 10, BOX)


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson"])
def test_every_format_masks_and_zones(tmp_path, square, name):
    features = [(geometry.Polygon(BOX), {"n": 0.1})]
    features.append((geometry.box(60, 60, 100, 100), {"n": 0.2}))
    path = write_shapes(tmp_path / name, features)
    assert [shape["n"] for shape in cche2d.read_shapes(path)] == [0.1, 0.2]
    assert square.mask(path).active.sum() == 100 - 16 - 16 + 4
    assert square.mask(path, keep=True).active.sum() == 28
    zones = cche2d.read_zones(path, "n", default=0.03)
    assert list(zones([5, 45, 65], [5, 45, 65])) == [0.03, 0.1, 0.2]
    with pytest.raises(InputError, match="no column 'm'. It has 'n'"):
        cche2d.read_zones(path, "m")


def test_a_table_is_grouped_by_its_labels(tmp_path, square):
    path = tmp_path / "lines.csv"
    path.write_text("boundary,x_m,y_m\nin,0,0\nin,0,30\nout,100,0\nout,100,50\n")
    inlet, outlet = cche2d.read_shapes(path)
    assert inlet.attributes == {"boundary": "in"}
    assert np.array(outlet).tolist() == [[100, 0], [100, 50]]
    with pytest.raises(InputError, match="one shape, but holds 2"):
        Model(square, boundaries=[cche2d.Stage(path, 1)])
    rows = [f"{n},{x - 30 * n},{y - 40 * n}" for n in (0, 1) for x, y in BOX]
    path.write_text("\n".join(["id,x,y", *rows]))
    assert square.mask(path).active.sum() == 100 - 32


def test_shapes_in_degrees_are_reprojected_to_the_mesh(tmp_path, lidar, square):
    mesh = Mesh.from_terrain(cche2d.read_terrain(lidar), 10)
    box = geometry.box(
        9 + 38 / PER_LONGITUDE, 0, 9 + 62 / PER_LONGITUDE, 32 / PER_LATITUDE
    )
    path = tmp_path / "box.geojson"
    path.write_text(json.dumps(geometry.mapping(box)))
    assert (~mesh.mask(path).active).sum() == 2 * 3
    model = Model(mesh, depth=cche2d.Zones([(path, 1)], 0))
    assert model.get_field("depth", "cells").sum() == pytest.approx(6)
    shapefile = write_shapes(tmp_path / "box.shp", [(box, {"id": 1})], "EPSG:4326")
    with pytest.raises(InputError, match="degrees"):
        square.mask(shapefile)
    path.write_text(json.dumps(geometry.mapping(geometry.Polygon(BOX))))
    assert square.mask(path).active.sum() == 84
    with pytest.raises(InputError, match="misses the mesh.*x 40 to 80.*x 500020"):
        mesh.mask(geometry.Polygon(BOX))
    with pytest.raises(InputError, match="zones miss the mesh.*x 40 to 80"):
        Model(mesh, depth=cche2d.Zones([(BOX, 1)], 0))


def test_shapes_serve_as_openings_sources_and_sections(square):
    inlet = cche2d.Discharge(geometry.LineString([(20, 0), (20, 100)]), 3, name="in")
    sources = [cche2d.Source(geometry.Point(55, 55), 1, name="well")]
    sources.append(cche2d.Source(geometry.Polygon(BOX), 2, name="field"))
    model = Model(square, depth=1, boundaries=[inlet], sources=sources)
    assert model.mesh.active.sum() < 100
    copy = Model(square, depth=1).copy(boundaries=[inlet])
    assert (copy.mesh.active == model.mesh.active).all()
    model.run(10)
    assert [model.volume(n) for n in ("in", "well", "field")] == pytest.approx(
        [30, 10, 20]
    )
    line = [(50, 0), (50, 100)]
    assert model.discharge(geometry.LineString(line)) == model.discharge(line)


def test_shapes_serve_as_banks_and_centerlines():
    left, right = (geometry.LineString([(0, y), (100, y)]) for y in (20, 0))
    assert Mesh.between(left, right, (5, 2)).cell_area.sum() == pytest.approx(2000)
    assert Mesh.channel(left, 10, (5, 2)).cell_area.sum() == pytest.approx(1000)


def test_degrees_are_reprojected_or_refused(tmp_path):
    longitude, latitude = np.meshgrid(np.arange(0.5, 20), np.arange(19.5, 0, -1))
    pixels = plane(
        EAST + longitude * 1e-4 * PER_LONGITUDE, latitude * 1e-4 * PER_LATITUDE
    )
    path = write_raster(tmp_path / "a.tif", pixels, 9, 20e-4, 1e-4, "EPSG:4326")
    with pytest.raises(InputError, match="degrees.*crs="):
        cche2d.read_terrain(path)
    terrain = pickle.loads(pickle.dumps(cche2d.read_terrain(path, crs=UTM)))
    assert terrain(EAST + 100, 150) == pytest.approx(plane(EAST + 100, 150), abs=1e-5)
    assert terrain.spacing == pytest.approx(11.05, abs=0.06)
    assert terrain.bounds == pytest.approx((EAST, 0, EAST + 222.55, 221.06), abs=0.01)


def test_feet_are_reprojected_or_refused(tmp_path):
    feet = "+proj=utm +zone=32 +datum=WGS84 +units=ft"
    path = write_raster(tmp_path / "a.tif", np.full((2, 2), 10.0), 1e6, 200, 100, feet)
    with pytest.raises(InputError, match="feet"):
        cche2d.read_terrain(path)
    with pytest.raises(InputError, match="levels may be too.*unit="):
        cche2d.read_terrain(path, crs=UTM)
    terrain = cche2d.read_terrain(path, crs=UTM, unit="ft")
    assert terrain.bounds == pytest.approx((304_800, 0, 304_860.96, 60.96), abs=1e-4)
    assert terrain(304_830, 30) == pytest.approx(3.048)


def test_a_large_raster_is_read_by_window_without_seams(tmp_path):
    path, side = tmp_path / "large.tif", 40_000
    options = {"dtype": "float32", "tiled": True, "sparse_ok": True, "nodata": -9999}
    options["transform"] = rasterio.Affine(1, 0, 0, 0, -1, side)
    with rasterio.open(path, "w", "GTiff", side, side, 1, **options) as file:
        ramp = np.add.outer(np.arange(100), 2 * np.arange(100)).astype("float32")
        file.write(ramp, 1, window=((1000, 1100), (1000, 1100)))
    tracemalloc.start()
    terrain = cche2d.read_terrain(path)
    outline = geometry.box(1010, side - 1090, 1090, side - 1010)
    mesh = Mesh.from_terrain(terrain, outline=outline)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6
    assert mesh.bed == pytest.approx(side - mesh.y - 1000.5 + 2 * (mesh.x - 1000.5))
    assert pickle.loads(pickle.dumps(terrain)).nearest(1024.1, side - 1023.9) == 23 + 48
    with pytest.raises(InputError, match="spacing over 1 m"):
        Mesh.from_terrain(terrain)


def test_in_a_mosaic_the_first_with_data_wins(tmp_path, lidar):
    under = write_raster(tmp_path / "b.tif", np.full((9, 9), 7.0), EAST - 10, 80, 10)
    both = Terrain.mosaic(*map(cche2d.read_terrain, (lidar, under)))
    assert (both.bounds, both.spacing) == ((EAST - 10, -10, EAST + 100, 80), 2)
    for sample in both, both.nearest:
        assert sample([EAST + 5, EAST + 31], 9) == pytest.approx(
            [7, plane(EAST + 31, 9)]
        )


def test_the_thalweg_runs_from_one_lowest_point_to_the_next():
    first = [(0, 0, 5), (0, 4, 1), (0, 20, 5)]
    second = [(100, 20, 4), (100, 16, 0), (100, 0, 4)]
    terrain = Terrain.from_sections([first, second])
    assert terrain(50, [0, 10, 20]) == pytest.approx([4.5, 0.5, 4.5], abs=1e-5)
    assert np.isnan(terrain(50, 21))


def test_sections_are_interpolated_round_a_bend():
    radii, levels = np.array([90, 100, 110]), [2, 0, 2]
    turns = np.radians(np.arange(0, 181, 30))
    sections = [np.c_[radii * np.cos(a), radii * np.sin(a), levels] for a in turns]
    terrain, between = Terrain.from_sections(sections), np.radians([45, 75, 105])
    # A chord passes 3.4 m inside the arc, where the bed is at 0.68 m.
    assert terrain(100 * np.cos(between), 100 * np.sin(between)).max() < 0.05
    assert np.isnan(terrain(0, 50))


def test_stations_are_set_along_the_centerline(tmp_path):
    path = tmp_path / "profiles.csv"
    rows = "0,0,12\n0,5,8\n0,20,12\n100,0,13\n100,5,9\n100,20,13\n"
    path.write_text("River Station,Station,Elevation\n" + rows)
    terrain = Terrain.from_sections(path, centerline=[(0, 0), (100, 0)])
    assert terrain([0, 25, 100], 5) == pytest.approx([9, 8.75, 8], abs=1e-5)
    with pytest.raises(InputError, match="stations are not x and y"):
        cche2d.read_terrain(path)


def test_a_riv_file_is_a_terrain(tmp_path):
    path = tmp_path / "reach.riv"
    text = "#survey\n0.0 0 0 0 20\n0.1 100 0 100 20\n#x-section\n"
    text += "0.00 3\n0 12 5 8\n20 12\n0.10 3\n0 13 5 9 20 13\n"
    path.write_text(text)
    assert cche2d.read_terrain(path)(50, 5) == pytest.approx(8.5, abs=1e-5)
    path.write_text(text[:-7])
    with pytest.raises(InputError, match="section 0.1 lacks 2"):
        cche2d.read_terrain(path)


def test_a_2dm_file_is_a_terrain(tmp_path):
    path = tmp_path / "bed.2dm"
    nodes = [(0, 0), (10, 0), (10, 10), (0, 10), (20, 0)]
    cards = [f"ND {2 * n} {x} {y} {x + 2 * y}" for n, (x, y) in enumerate(nodes, 1)]
    path.write_text("\n".join(["MESH2D", "E4Q 1 2 4 6 8 1", "E3T 2 4 10 6 1", *cards]))
    values = cche2d.read_terrain(path)([2, 8, 12, 19], [7, 1, 3, 9])
    assert values == pytest.approx([16, 10, 18, np.nan], nan_ok=True)


@pytest.mark.parametrize("order, real", [(">", "f"), ("<", "d")])
def test_a_selafin_file_is_a_terrain(tmp_path, order, real):
    def pack(code, *numbers):
        return struct.pack(f"{order}{len(numbers)}{code}", *numbers)

    records = [
        b" " * 80,
        pack("i", 2, 0),
        b"WATER DEPTH".ljust(32),
        b"BOTTOM".ljust(32),
    ]
    records += [pack("i", 1, 0, 1000, 0, 0, 0, 0, 0, 0, 0), pack("i", 1, 3, 3, 1)]
    records += [pack("i", 1, 2, 3)] * 2 + [pack(real, 0, 10, 0), pack(real, 0, 0, 10)]
    records += [pack(real, 0), pack(real, 9, 9, 9), pack(real, 1, 2, 3)]
    content = b"".join(pack("i", len(r)) + r + pack("i", len(r)) for r in records)
    path = tmp_path / "bed.slf"
    path.write_bytes(content)
    assert cche2d.read_terrain(path)(1002, 3) == pytest.approx(1.8)
    other = tmp_path / "bed.geo"
    other.write_bytes(content)
    assert cche2d.read_terrain(other)(1002, 3) == pytest.approx(1.8)
    with pytest.raises(InputError, match="SELAFIN"):
        cche2d.read_mesh(other)
    case = '[mesh]\ntype = "nodes"\nx = [[1001, 1002], [1001, 1002]]\n'
    (tmp_path / "a.toml").write_text(case + 'y = [[1, 1], [3, 3]]\nbed = "bed.geo"')
    assert cche2d.open_case(tmp_path / "a.toml").mesh.bed[1, 1] == pytest.approx(1.8)
    path.write_bytes(content[:-9])
    with pytest.raises(InputError, match="cut short"):
        cche2d.read_terrain(path)


def test_maps_show_openings_and_monitors_by_name(square):
    marks = {"monitors": {"$\\gauge_1$": (50, 60)}}
    marks["boundaries"] = [cche2d.Stage([(100, 20), (100, 50)], 1, name="sea")]
    model = Model(square, depth=1, **marks)
    for ax in square.plot(**marks), model.plot():
        ax.figure.canvas.draw()
        assert [text.get_text() for text in ax.texts] == ["sea", "$\\gauge_1$"]
        x, y = ax.lines[-2].get_data()
        assert (np.nanmin(x), np.nanmin(y), np.nanmax(y)) == (100, 20, 50)
    assert not model.plot(marks=False).texts
    matplotlib.pyplot.close("all")


CASE = """
depth = 1
[friction]
type = "manning"
n = { file = "use.shp", column = "use", default = 0.03, values = { wood = 0.1 } }
[mesh]
type = "terrain"
bed = "lidar.tif"
spacing = 10
outline = { file = "project.gpkg", layer = "area" }
[[boundaries]]
type = "discharge"
name = "in"
side = { file = "project.gpkg", layer = "lines", select = { name = "in" } }
q = "flow.csv"
[run]
until = 10
"""


def test_a_case_file_takes_gis_data(tmp_path, lidar):
    area, wood = (geometry.box(EAST + x, -5, EAST + 105, 40) for x in (20, 65))
    lines = [
        (geometry.LineString([(EAST + x, 0), (EAST + x, 40)]), {"name": name})
        for name, x in [("out", 100), ("in", 20)]
    ]
    write_shapes(tmp_path / "project.gpkg", [(area, {"id": 1})], layer="area")
    write_shapes(tmp_path / "project.gpkg", lines, layer="lines")
    write_shapes(tmp_path / "use.shp", [(wood, {"use": "wood"})])
    (tmp_path / "flow.csv").write_text("time,q\n0,2\n100,2\n")
    case = tmp_path / "case.toml"
    case.write_text(CASE)
    model = cche2d.open_case(case, dt=1)
    assert model.mesh.cell_shape == (4, 8)
    assert model.get_field("roughness")[1, [1, -2]] == pytest.approx([0.03, 0.1])
    assert main(["run", str(case), "--quiet"]) == 0
    assert cche2d.load(tmp_path / "case.cche2d").volume("in") == pytest.approx(20)
    for old, new, message in [
        ("spacing", "spaceing", "case.toml: Unknown key 'mesh.spaceing'"),
        ('{ name = "in" }', '{ name = "up" }', "no shape"),
        (', layer = "area"', "", "give layer= one of 'area', 'lines'"),
    ]:
        case.write_text(CASE.replace(old, new))
        with pytest.raises(InputError, match=message):
            cche2d.open_case(case)


def test_any_mesh_of_a_case_file_takes_a_geotiff(tmp_path, lidar):
    line = geometry.LineString([(EAST + 30, 30), (EAST + 90, 30)])
    write_shapes(tmp_path / "axis.shp", [(line, {"id": 1})])
    keys = 'type = "channel"\ncenterline = "axis.shp"\nwidth = 20\ncells = [6, 2]\n'
    (tmp_path / "case.toml").write_text(f'[mesh]\n{keys}bed = "lidar.tif"\n')
    mesh = cche2d.open_case(tmp_path / "case.toml").mesh
    assert mesh.bed == pytest.approx(plane(mesh.x, mesh.y))


@pytest.mark.parametrize(
    "text, message",
    [
        ("id,x\n1,10.5\n1,20.5\n", "only one of x and y"),
        ("x,y\n1,2\n3,\n5,6\n", "line 3: column 'y' has no value"),
        ("id,x,y\n1,1.5,\n1,2.5,\n", "line 2: column 'y' has no value"),
    ],
)
def test_a_table_that_lacks_a_coordinate_is_refused(tmp_path, text, message):
    path = tmp_path / "line.csv"
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        cche2d.read_shapes(path)


def test_a_riv_file_may_start_with_a_byte_order_mark_but_not_be_empty(tmp_path):
    path = tmp_path / "reach.riv"
    path.write_text("#survey\n1 0 0 0 10\n#x-section\n1 2\n0 3 10 4\n", "utf-8-sig")
    sections, _ = as_sections(path, None, "")
    assert sections[0].tolist() == [[0, 0, 3], [0, 10, 4]]
    path.write_text("")
    with pytest.raises(InputError, match="no sections"):
        as_sections(path, None, "")


def test_zones_with_many_corners_and_a_hole_agree_with_shapely():
    angles = np.linspace(0, 2 * np.pi, 500, endpoint=False)
    radii = 40 + 9 * np.sin(17 * angles)
    star = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    polygon = geometry.Polygon(star, [0.3 * star])
    points = np.random.default_rng(0).uniform(-55, 55, (2000, 2))
    expected = [polygon.contains(geometry.Point(point)) for point in points]
    assert (cche2d.Zones([(polygon, 1)], 0)(*points.T) == expected).all()


def test_given_triangles_keep_their_break_line():
    x, y, z = [0, 1, 1, 0], [0, 0, 1, 1], [1, 0, 1, 0]
    ridge = Terrain.from_triangles(x, y, z, [[0, 1, 2], [0, 2, 3]])
    valley = Terrain.from_triangles(x, y, z, [[0, 1, 3], [1, 2, 3]])
    np.testing.assert_allclose(ridge([0.5, 0.75, 2], [0.5, 0.25, 0]), [1, 0.5, np.nan])
    assert valley(0.5, 0.5) == 0
    with pytest.raises(InputError, match="three corners, from 0 to 3"):
        Terrain.from_triangles(x, y, z, [[1, 2, 4]])
