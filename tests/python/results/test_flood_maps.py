"""The peak fields, the arrival time, and maps as GeoTIFF files."""

import numpy as np
import pytest
import rasterio
from programs import TESTS

import cche2d
from cche2d import InputError, Mesh, Model
from cche2d.results import rasters

PEAKS = "max_surface", "max_speed", "max_hazard", "arrival_time"


def surge(**settings):
    """A wave that runs up a beach, short of its top."""
    mesh = Mesh.rectangle(100, 12, (50, 3), lambda x, y: 0.03 * x - 1)
    return Model(mesh, surface=lambda x, y: np.where(x < 15, 0.8, 0), **settings)


def cells(model, name):
    return model.get_field(name, "cells")


def read(path):
    """The values, with NaN for no data, and the centres of their pixels."""
    with rasterio.open(path) as file:
        values = file.read(1, masked=True).filled(np.nan)
        row, column = np.indices(values.shape) + 0.5
        return values, *(file.transform * (column, row))


@pytest.mark.parametrize("sediment", [None, cche2d.Sediment(5e-4)])
def test_peaks_are_the_greatest_of_every_step(sediment):
    model = surge(sediment=sediment, velocity=(0.1, 0))
    surface, speed, hazard = np.full((3, *model.mesh.cell_shape), -np.inf)
    while True:
        wet = cells(model, "depth") > 1e-3
        surface = np.maximum(surface, np.where(wet, cells(model, "surface"), -np.inf))
        speed = np.maximum(speed, cells(model, "speed"))
        hazard = np.maximum(hazard, cells(model, "speed") * cells(model, "depth"))
        if model.time > 40:
            break
        model.step()
    flooded = np.isfinite(surface)
    assert flooded.sum() < flooded.size
    assert (cells(model, "surface") < surface - 0.1).any()
    assert cells(model, "max_surface")[flooded] == pytest.approx(surface[flooded])
    assert cells(model, "max_speed") == pytest.approx(speed)
    assert cells(model, "max_hazard") == pytest.approx(hazard)
    assert np.array_equal(np.isfinite(cells(model, "arrival_time")), flooded)


def test_no_peak_is_below_the_present_value():
    model, x = surge(), np.linspace(0, 100, 333)
    for time in 0, 3, 10:
        model.run(time)
        for get in model.get_field, lambda name: model.sample(name, x, 5):
            for name in "surface", "depth", "speed":
                assert (get(f"max_{name}") >= get(name)).all()
            assert (get("max_hazard") >= get("depth") * get("speed")).all()
            assert np.isfinite(get("arrival_time")[get("depth") > 0]).all()


def test_arrival_is_found_within_a_step():
    model = Model(Mesh.rectangle(30, 20, (3, 2)), rain=1e-5, dt=70)
    model.run(70)
    assert np.isnan(model.get_field("arrival_time")).all()
    model.run(210)
    assert model.get_field("arrival_time") == pytest.approx(1e-3 / 1e-5)


def test_water_that_is_set_arrives_then():
    model = surge()
    model.run(1)
    model.set_field("depth", 0.1)
    assert cells(model, "arrival_time")[0, [0, -1]].tolist() == [0, 1]


def test_a_bed_that_is_set_leaves_the_highest_surface():
    model = Model(Mesh.rectangle(30, 20, (3, 2)), depth=2)
    model.set_field("bed", -0.5)
    for each in model, model.copy():
        assert each.get_field("max_surface") == pytest.approx(2)
        assert each.get_field("surface") == pytest.approx(1.5)


def test_spin_up_starts_the_peaks_afresh():
    model = surge(boundaries=[cche2d.Stage("west", 0)])
    model.run(20)
    model.spin_up()
    assert cells(model, "max_speed") == pytest.approx(cells(model, "speed"))
    assert cells(model, "max_surface") == pytest.approx(cells(model, "surface"))
    arrival = np.where(cells(model, "depth") > 1e-3, model.time, np.nan)
    np.testing.assert_equal(cells(model, "arrival_time"), arrival)


@pytest.mark.parametrize("sediment", [None, cche2d.Sediment(5e-4)])
def test_a_copy_keeps_the_peaks(sediment):
    model = surge(sediment=sediment)
    model.run(8)
    copy = model.copy()
    for each in model, copy:
        each.run(16)
    for name in PEAKS:
        np.testing.assert_equal(copy.get_field(name), model.get_field(name))


def test_the_version_2_file_opens_with_fresh_peaks():
    """It holds 600 s of rain, 1e-6 m/s, on a lake at level 1 and its shore."""
    model = cche2d.load(TESTS / "data" / "version-2.cche2d")
    assert cells(model, "max_surface")[:, :5] == pytest.approx(1.0007, abs=1e-4)
    np.testing.assert_equal(cells(model, "arrival_time")[0], [600] * 5 + [np.nan] * 3)
    model.run(900)
    assert model.budget().stored == pytest.approx(750 + 900e-6 * 2400)


def test_pixels_are_the_cells_of_an_aligned_mesh(tmp_path):
    x, y = np.meshgrid(5e5 + 2.5 * np.arange(9), 53e5 + 2.5 * np.arange(5))
    active = np.ones((4, 8), bool)
    active[0, 1] = False
    mesh = Mesh(x, y, 0.1 * (x - 5e5), active, crs="EPSG:25832")
    Model(mesh, surface=1.5).write_raster(tmp_path / "depth.tif", "depth")
    with rasterio.open(tmp_path / "depth.tif") as file:
        assert (file.crs.to_epsg(), file.units) == (25832, ("m",))
        assert file.dtypes == ("float32",) and file.compression is not None
        assert file.transform[:6] == (2.5, 0, 5e5, 0, -2.5, 53e5 + 10)
    expected = 1.5 - 0.1 * (mesh.cell_x - 5e5)
    expected[~active | (expected < 0)] = np.nan
    values, _, _ = read(tmp_path / "depth.tif")
    assert values == pytest.approx(expected[::-1], nan_ok=True)


@pytest.mark.parametrize("turn", [1, -1])
def test_a_bend_is_mapped_in_strips(turn, tmp_path, monkeypatch):
    monkeypatch.setattr(rasters, "_PIXELS_AT_ONCE", 1)
    angle, radius = np.meshgrid(turn * np.linspace(0.3, 2, 60), np.linspace(30, 50, 6))
    x, y = radius * np.cos(angle), radius * np.sin(angle)
    model = Model(Mesh(x, y, 0.01 * x + 0.02 * y), surface=3)
    model.write_raster(tmp_path / "depth.tif", "depth", spacing=0.7)
    values, x, y = read(tmp_path / "depth.tif")
    across, along = np.hypot(x, y) - 40, turn * np.arctan2(y, x) - 1.15
    inside = (abs(across) < 9.99) & (abs(along) < 0.85)
    assert values[inside] == pytest.approx((3 - 0.01 * x - 0.02 * y)[inside])
    assert np.isnan(values[(abs(across) > 10.01) | (abs(along) > 0.851)]).all()


def test_peaks_cover_the_flood_and_the_bed_covers_all(tmp_path):
    model = Model(Mesh.rectangle(100, 20, (10, 2), lambda x, y: 0.1 * x), surface=6)
    model.set_field("surface", 3)
    shores = {"depth": 30, "max_depth": 60, "bed": 100, **dict.fromkeys(PEAKS, 60)}
    for name, shore in shores.items():
        model.write_raster(tmp_path / "map.tif", name, spacing=1)
        values, x, _ = read(tmp_path / "map.tif")
        assert np.array_equal(np.isfinite(values), x < shore), name
        if name == "max_surface":
            assert values[x < shore] == pytest.approx(6)


def test_a_failed_map_leaves_nothing_behind(tmp_path):
    (tmp_path / "folder").mkdir()
    for path, name, spacing, message in [
        ("a.tif", "dept", None, "depth"),
        ("a.tif", "depth", 0, "spacing"),
        ("a.tif", "depth", 1e-5, "too many"),
        ("folder", "depth", None, "Cannot write"),
        ("nowhere/a.tif", "depth", None, "Cannot write"),
    ]:
        with pytest.raises(InputError, match=message):
            surge().write_raster(tmp_path / path, name, spacing)
    model = Model(Mesh.rectangle(2, 2, (2, 2), crs="my own grid"))
    with pytest.raises(InputError, match="my own grid"):
        model.write_raster(tmp_path / "a.tif", "bed")
    assert [path.name for path in tmp_path.rglob("*")] == ["folder"]
