import pickle

import numpy as np
import pytest
from rivers import assert_conserved, rough_valley, volume, warped

import cche2d
from cche2d import Discharge, Manning, Mesh, Model, Stage

FIELDS = "surface depth u v speed froude bed roughness shear_velocity eddy_viscosity"


def test_mesh_takes_any_array_like_and_is_read_only():
    x, y = np.meshgrid([0, 1, 3], [0, 2])
    for convert in np.ndarray.tolist, np.asfortranarray, np.float32:
        mesh = Mesh(convert(x), convert(y), bed=convert(x + y))
        assert mesh.bed.tolist() == [[0, 1, 3], [2, 3, 5]]
        assert mesh.cell_area.tolist() == [[2, 4]]
        assert (mesh.cell_x.tolist(), mesh.cell_y.tolist()) == ([[0.5, 2]], [[1, 1]])
    for name in "x y bed cell_x cell_y cell_area active".split():
        assert not getattr(mesh, name).flags.writeable
    assert np.array_equal(pickle.loads(pickle.dumps(mesh)).bed, mesh.bed)


def test_masked_cells_may_hold_anything():
    x, y = np.meshgrid(np.arange(6.0), np.arange(5.0))
    bed, active = np.zeros(x.shape), np.ones((4, 5), bool)
    x[0, 0] = bed[0, 0] = np.nan
    active[0, 0] = False
    model = Model(Mesh(x, y, bed, active), depth=lambda x, y: 1 + 0.1 * x)
    model.run(5)
    assert_conserved(model)
    for name in FIELDS.split():
        for at in "nodes", "cells":
            assert np.isfinite(model.get_field(name, at)).all()
    assert model.get_field("depth", "cells")[0, 0] == 0


def test_every_way_to_give_the_water_agrees():
    mesh = Mesh.rectangle(10, 4, (5, 2), bed=lambda x, y: -0.1 * x)
    for water in (
        {"surface": 1},
        {"surface": np.ones(mesh.shape)},
        {"surface": np.ones(mesh.cell_shape).tolist()},
        {"depth": lambda x, y: 1 + 0.1 * x},
        {"depth": 1 - mesh.bed},
    ):
        model = Model(mesh, **water)
        assert model.get_field("surface") == pytest.approx(1, abs=1e-14)
        assert model.budget().initial == pytest.approx(60, rel=1e-14)


def test_a_surface_read_at_nodes_puts_no_water_on_the_banks():
    model = rough_valley()
    again = Model(model.mesh, surface=model.get_field("surface"))
    assert volume(again) == pytest.approx(volume(model), rel=1e-4)


def test_dry_places_have_no_depth_and_no_speed():
    model = rough_valley()
    model.run(900)
    for at in "nodes", "cells":
        dry = model.get_field("depth", at) == 0
        assert dry.any() and not model.get_field("speed", at)[dry].any()
        surface, bed = model.get_field("surface", at), model.get_field("bed", at)
        assert np.array_equal(surface[dry], bed[dry])


def test_reading_does_not_disturb_a_run():
    quiet, watched = rough_valley(), rough_valley()
    quiet.step(40)
    for _ in range(40):
        assert watched.dt > 0
        watched.get_field("eddy_viscosity")
        watched.step()
    assert np.array_equal(quiet.get_field("u"), watched.get_field("u"))


def test_sample_is_exact_for_planes_and_level_beside_a_bank():
    x, y = warped(100, 40, (20, 10), jitter=0.2)
    model = Model(Mesh(x + 5e5, y + 5e6, 0.01 * x + 0.1 * y), surface=2.5)
    px, py = np.meshgrid(np.linspace(0, 100, 23), np.linspace(0, 40, 31))
    bed = 0.01 * px + 0.1 * py
    assert model.sample("bed", px + 5e5, py + 5e6) == pytest.approx(bed, abs=1e-9)
    surface = model.sample("surface", px + 5e5, py + 5e6)
    assert surface == pytest.approx(np.maximum(bed, 2.5), abs=2e-3)
    assert isinstance(model.sample("depth", 5e5, 5e6), float)


def test_set_field_is_booked_and_takes_effect():
    model = rough_valley()
    model.run(600)
    before = volume(model)
    model.set_field("depth", model.get_field("depth", "cells") + 0.05)
    assert model.budget().sources == pytest.approx(0.05 * 1000 * 150, rel=1e-9)
    assert volume(model) == pytest.approx(before + 7500, rel=1e-12)
    model.run(700)
    model.set_field("depth", lambda x, y: 0.5 * (x > 600))
    model.set_field("roughness", 0.05)
    model.set_field("bed", model.mesh.bed + 0.1)
    model.run(900)
    assert_conserved(model)
    assert model.get_field("roughness") == pytest.approx(0.05)
    assert model.get_field("bed") == pytest.approx(model.mesh.bed + 0.1)


def test_several_boundaries_on_parts_of_sides():
    mesh = Mesh.rectangle(200, 100, (20, 10), bed=lambda x, y: -1e-3 * x)
    model = Model(
        mesh,
        surface=1.5,
        friction=Manning(0.04),
        boundaries=[
            Discharge("west", 10, span=(0, 4), name="main"),
            Discharge("west", 5, span=(6, 10), name="side"),
            Discharge("north", 3, span=(8, 11)),
            Stage("east", 1.5, span=(0, 3)),
            Stage("east", 1.5, span=(7, 10)),
        ],
    )
    model.set_boundary("side", 7)
    model.run_to_steady()
    flows = [model.discharge(name) for name in ("main", "side", "north", "east")]
    assert flows == pytest.approx([10, 7, 3, -20], rel=1e-3)
    assert model.get_field("u")[5, [0, -1]] == pytest.approx(0)


def test_a_closed_model_says_so():
    with Model(Mesh.rectangle(1, 1, (1, 1)), depth=1) as model:
        model.step()
    model.close()
    with pytest.raises(cche2d.Error, match="closed"):
        model.step()
