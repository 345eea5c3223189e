"""Meshes that are built or read, and terrains."""

import os
import pickle
from pathlib import Path

import numpy as np
import pytest
import rasterio
from rivers import warped

import cche2d
from cche2d import InputError, InputWarning, Mesh

EAST, NORTH = 612_345.678, 5_712_345.678
needs_data = pytest.mark.skipif("CCHE2D_LAB_DATA" not in os.environ, reason="no data")


def arc(radius, points=13):
    angle = np.linspace(0, np.pi, points)
    return radius * np.column_stack([np.cos(angle), np.sin(angle)])


def meander(offset=0, points=80):
    along = np.linspace(0, 3000, points)
    heading = np.exp(1.6j * np.sin(2 * np.pi * along / 1000))
    line = np.cumsum(heading) * along[1] + 1j * heading * offset
    return np.column_stack([line.real, line.imag])


def plane(x, y):
    return 3 + 0.02 * (x - EAST) - 0.05 * (y - NORTH)


def test_a_channel_follows_its_centreline_and_its_width():
    mesh = Mesh.channel(arc(100), np.linspace(20, 44, 13), (48, 10), refinement=3)
    radius = np.hypot(mesh.x, mesh.y)
    assert radius[5] == pytest.approx(100, abs=0.4)
    # The bend turns left, so the right bank is the outer one.
    assert radius[0] - radius[-1] == pytest.approx(np.linspace(20, 44, 49), rel=0.01)
    widths = -np.diff(radius[:, 24])
    assert 2 < widths[5] / widths[0] < 3


def test_a_tight_bend_is_eased_and_a_hairpin_refused():
    corner = [(0, 0), (200, 0), (290, 0), (300, 0), (300, 10), (300, 100), (300, 300)]
    with pytest.warns(InputWarning, match="eased.*x = (29|30)"):
        assert Mesh.channel(corner, 60, (120, 8)).quality().skew.max() < 15
    with pytest.raises(InputError, match="too tightly.*x = "):
        Mesh.channel([(0, 0), (300, 0), (305, 5), (300, 10), (0, 10)], 60, (120, 8))


def test_a_mesh_between_banks_keeps_to_them_and_is_nearly_square():
    mesh = Mesh.between(arc(60, 200), arc(100, 77), (50, 10))
    radius = np.hypot(mesh.x, mesh.y)
    assert radius[0] == pytest.approx(100, abs=0.03)
    assert radius[-1] == pytest.approx(60, abs=0.03)
    assert mesh.quality().skew.max() < 4
    winding = Mesh.between(meander(40, 300), meander(-40, 300), (200, 12)).quality()
    assert winding.skew.max() < 15 and winding.growth.max() < 1.5


def test_bad_banks_are_refused():
    with pytest.raises(InputError, match="upstream to downstream"):
        Mesh.between([(0, 9), (99, 9)], [(99, 0), (0, 0)], (9, 3))
    with pytest.raises(InputError, match="cross near"):
        Mesh.between([(0, 9), (50, -9), (99, 9)], [(0, 0), (99, 0)], (9, 3))


def test_polygons_mask_cells():
    mesh, house = Mesh.rectangle(10, 10, (10, 10)), [(2, 2), (5, 2), (5, 4), (2, 4)]
    assert np.argwhere(~mesh.mask(house).active)[[0, -1]].tolist() == [[2, 2], [3, 4]]
    assert mesh.mask(house, keep=True).active.sum() == 6


def test_quality_measures_a_sheared_mesh():
    x, y = np.meshgrid([0, 1, 4], [0, 1])
    quality = Mesh(x + y, y, 0).quality()
    assert quality.skew == pytest.approx(45) and quality.growth == pytest.approx(3)
    assert "worst 2.12 at row 0, column 1" in repr(quality)


@pytest.mark.parametrize(
    "name, masked", [("a.geo", False), ("a.CSV", False), ("a.csv", True)]
)
def test_a_saved_mesh_comes_back_exactly(tmp_path, name, masked):
    x, y = warped(100, 30, (7, 4))
    active = np.arange(28).reshape(4, 7) % 5 >= masked
    mesh = Mesh(x + EAST, y + NORTH, plane, active)
    mesh.save(tmp_path / name)
    again = cche2d.read_mesh(tmp_path / name)
    for array in "x", "y", "bed", "active":
        assert (getattr(again, array) == getattr(mesh, array)).all()


@pytest.mark.parametrize(
    "name, text",
    [
        (
            "a.geo",
            "2\t3 2\r\n"
            + "".join(f"{x} {y} 1 {x},5 0 0\t\r\n" for x in (0, 1, 2) for y in (0, 4)),
        ),
        (
            "a.csv",
            "IMAX,JMAX,KMAX\n3,2,1\nI,J,K,X,Y,Z,N_Elevation,\n"
            + "".join(
                f"{i},{j},0,{i},{4 * j},0,{i}.5,\n" for j in (0, 1) for i in (0, 1, 2)
            ),
        ),
        (
            "a.grd",
            "* A grid\nCoordinate System=Cartesian\nMissing Value = -999\n3 2\n0 0 0\n"
            "ETA= 1 0 1\n 2\nETA= 2 0 1\n 2\nETA= 1 0 0\n 0\nETA= 2 4 4\n 4.0D0\n",
        ),
    ],
)
def test_each_format_gives_the_same_mesh(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    (tmp_path / "a.dep").write_text("-0.5 -1.5 -2.5 -999\n" * 2 + "-999 " * 4)
    mesh = cche2d.read_mesh(tmp_path / name)
    assert (mesh.x.tolist(), mesh.y[:, 0].tolist()) == ([[0, 1, 2]] * 2, [0, 4])
    assert (mesh.bed == mesh.x + 0.5).all()
    (tmp_path / name).write_text(text[: text.rindex("\n", 0, -1)])
    with pytest.raises(InputError, match=name):
        cche2d.read_mesh(tmp_path / name)


def write_terrain(path):
    x, y = np.meshgrid(EAST + 1 + 2 * np.arange(20), NORTH + 19 - 2 * np.arange(10))
    z = plane(x, y)
    if path.suffix == ".xyz":
        return np.savetxt(path, np.column_stack([x.flat, y.flat, z.flat]), "%.8f")
    z[0, -1] = -77
    if path.suffix == ".asc":
        header = f"NCOLS 20\nnrows 10\nxllcenter {EAST + 1}\nyllcorner {NORTH}"
        header += "\ncellsize 2\nNODATA_value -77"
        return np.savetxt(path, z, header=header, comments="")
    place = {
        "transform": rasterio.Affine(2, 0, EAST, 0, -2, NORTH + 20),
        "crs": "EPSG:32632",
    }
    with rasterio.open(
        path, "w", "GTiff", 20, 10, 1, dtype="float64", nodata=-77, **place
    ) as file:
        file.write(z, 1)


@pytest.mark.parametrize("name", ["a.asc", "a.tif", "a.xyz"])
def test_a_terrain_is_exact_on_a_plane_and_missing_beyond(tmp_path, name):
    write_terrain(tmp_path / name)
    terrain = pickle.loads(pickle.dumps(cche2d.read_terrain(tmp_path / name)))
    x, y = np.meshgrid(EAST + np.linspace(2, 45, 12), NORTH + np.linspace(2, 15, 5))
    assert np.isnan(terrain(EAST + 39.5, NORTH + 19.5))
    with pytest.raises(InputError, match="row 0, column 10.*mask_missing"):
        Mesh(x, y, terrain)
    mesh = Mesh(x, y, terrain, mask_missing=True)
    assert mesh.active.sum() == 4 * 9
    assert mesh.bed[mesh.used] == pytest.approx(plane(x, y)[mesh.used], abs=1e-7)
    assert ("32632" in mesh.crs) == (name == "a.tif")


@needs_data
@pytest.mark.parametrize(
    "name, shape, flow, level",
    [
        ("cche-geo-samples/ROZOVSKII.geo", (10, 127), 0.0123, 0.058),
        ("cche-geo-samples/ZHENGLONG.geo", (15, 71), 500, 200),
        ("green-river/grid.csv", (39, 327), 241, 447.1),
    ],
)
def test_real_meshes_load_and_run(name, shape, flow, level):
    mesh = cche2d.read_mesh(Path(os.environ["CCHE2D_LAB_DATA"], name))
    ends = [cche2d.Discharge("west", flow), cche2d.Stage("east", level)]
    model = cche2d.Model(mesh, surface=level, boundaries=ends)
    model.run(7200)
    assert mesh.shape == shape
    assert model.discharge("east") == pytest.approx(-flow, rel=0.05)
