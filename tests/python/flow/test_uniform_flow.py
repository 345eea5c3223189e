import numpy as np
import pytest
from rivers import G, normal_depth, warped, warped_current

import cche2d
from cche2d import Discharge, Manning, Mesh, Model, Stage


@pytest.mark.parametrize("handedness", [1, -1])
def test_frictionless_uniform_flow_stays_uniform_on_a_warped_mesh(handedness):
    model = warped_current(handedness)
    model.run(600)
    assert model.get_field("u") == pytest.approx(1.5, abs=1e-10)
    assert model.get_field("v") == pytest.approx(0, abs=1e-10)
    assert model.get_field("depth") == pytest.approx(2, abs=1e-10)


@pytest.mark.parametrize("solver", ["auto", "sip"])
@pytest.mark.parametrize("inlet", ["west", "east", "south", "north"])
def test_normal_depth_on_a_warped_mesh_from_any_side(inlet, solver):
    turn, outlet = {
        "west": (lambda a: a, "east"),
        "east": (np.fliplr, "west"),
        "south": (np.transpose, "north"),
        "north": (lambda a: np.flipud(a.T), "south"),
    }[inlet]
    x, y = map(turn, warped(1000, 100, (50, 10), jitter=0.2))
    depth = normal_depth(2, 0.03, 1e-3)
    model = Model(
        Mesh(x, y, 1e-3 * (1000 - x)),
        depth=1,
        boundaries=[Discharge(inlet, 200), Stage(outlet, depth)],
        solver=solver,
    )
    assert model.run_to_steady(1e-8).converged
    for at in "nodes", "cells":
        assert model.get_field("depth", at) == pytest.approx(depth, rel=1e-5)
        assert model.get_field("u", at) == pytest.approx(2 / depth, rel=1e-5)
    assert model.discharge(outlet) == pytest.approx(-200, rel=1e-5)

    shear = np.sqrt(G * depth * 1e-3)
    assert model.get_field("shear_velocity") == pytest.approx(shear, rel=1e-4)
    viscosity = model.get_field("eddy_viscosity")
    assert viscosity == pytest.approx(0.41 * shear * depth / 6, rel=1e-4)
    froude = 2 / depth / np.sqrt(G * depth)
    assert model.get_field("froude") == pytest.approx(froude, rel=1e-4)


def test_two_stages_drive_mannings_discharge():
    mesh = Mesh.rectangle(1000, 20, (50, 4), bed=lambda x, y: 5e-4 * (1000 - x))
    model = Model(mesh, boundaries=[Stage("west", 2.0), Stage("east", 1.5)])
    model.run_to_steady(1e-8)
    expected = 20 * 1.5 ** (5 / 3) * np.sqrt(5e-4) / 0.03
    assert model.discharge("west") == pytest.approx(expected, rel=1e-3)


def test_inflow_is_shared_by_conveyance():
    """Shared any other way, the flow would not be uniform from the inlet on."""
    slope = 5e-4
    mesh = Mesh.rectangle(600, 40, (30, 40), lambda x, y: slope * (600 - x) + y / 40)
    n = 0.02 + mesh.y / 2000
    y = mesh.cell_y[:, 0]
    speed = (2 - y / 40) ** (2 / 3) * np.sqrt(slope) / (0.02 + y / 2000)
    model = Model(
        mesh,
        surface=2,
        friction=Manning(n),
        turbulence=None,
        boundaries=[Discharge("west", np.sum(speed * (2 - y / 40))), Stage("east", 2)],
    )
    model.run_to_steady()
    for column in 0, 15:
        computed = model.get_field("u", "cells")[1:-1, column]
        assert computed == pytest.approx(speed[1:-1], rel=3e-3)


def test_readme_example():
    mesh = Mesh.rectangle(4000, 400, cells=(80, 8), bed=lambda x, y: 2e-4 * (4000 - x))
    model = cche2d.init(
        mesh, surface=3.5, boundaries=[Discharge("west", 150), Stage("east", 3.5)]
    )
    cche2d.step(10)
    assert model.steps == 10
    cche2d.run(3600)
    assert model.time == 3600
    assert model.budget("water").inflow >= 150 * 3600 * (1 - 1e-12)
    assert np.array_equal(cche2d.get_field("depth"), model.get_field("depth"))
