"""Boundaries along lines on the map."""

import numpy as np
import pytest
from rivers import assert_conserved

from cche2d import (
    Discharge,
    InputError,
    InputWarning,
    Mesh,
    Model,
    NormalDepth,
    Radiation,
    Stage,
    Tracer,
)

SLOPE, DEPTH = 1e-3, 1.5


def section(across):
    return 3 * np.minimum((across / 40) ** 4, 1.5)


def uniform_discharge():
    across = np.linspace(-40, 40, 8001)
    depths = np.maximum(DEPTH - section(across), 0)
    return (depths ** (5 / 3)).sum() * 0.01 * np.sqrt(SLOPE) / 0.03


def valley(angle):
    """A mesh, and the line across the river at a distance from its middle."""
    heading, middle = np.exp(1j * np.radians(angle)), 200 + 200j

    def bed(x, y):
        local = (x + 1j * y - middle) / heading
        return section(local.imag) - SLOPE * local.real

    def line(distance):
        ends = middle + heading * (distance + np.array([-60j, 60j]))
        return np.column_stack([ends.real, ends.imag])

    return Mesh.rectangle(400, 400, (80, 80), bed), line


def steady_depth(angle, outlet):
    mesh, line = valley(angle)
    outlets = {
        "normal-depth": NormalDepth(line(120), SLOPE, name="out"),
        "stage": Stage(line(120)[::-1], DEPTH - 120 * SLOPE, name="out"),
        "radiation": Radiation(line(120), name="out"),
    }
    inlet = Discharge(line(-120), uniform_discharge())
    model = Model(mesh, boundaries=[inlet, outlets[outlet]])
    assert model.spin_up(1e-5).converged
    assert model.discharge("out") == pytest.approx(-uniform_discharge(), rel=1e-4)
    return model.sample("depth", 200, 200)


@pytest.mark.parametrize("outlet", ["normal-depth", "stage", "radiation"])
def test_a_river_between_lines_aslant_has_its_normal_depth(outlet):
    """Cells of 5 m resolve the section to about 1 %, also where they are aligned."""
    aligned, *aslant = (steady_depth(angle, outlet) for angle in (0, 10, 45, 160))
    assert [aligned, *aslant] == pytest.approx([DEPTH] * 4, rel=0.02)
    assert aslant == pytest.approx([aligned] * 3, rel=0.01)


@pytest.mark.parametrize("angle", [20, 45, 70])
def test_an_outlet_aslant_pours_nothing_behind_a_levee(angle):
    mesh, line = valley(angle)

    def across(x, y):
        return ((x + 1j * y - 200 - 200j) / np.exp(1j * np.radians(angle))).imag

    # The left valley side becomes a levee, with a polder below the river's bed.
    bed = mesh.bed - 5 * np.clip((across(mesh.x, mesh.y) - 55) / 10, 0, 1)
    (right, left), (start, end) = line(120), line(-120)
    ends = [
        Discharge([start, start + 0.85 * (end - start)], uniform_discharge()),
        NormalDepth([right, right + 1.3 * (left - right)], SLOPE, name="out"),
    ]
    model = Model(Mesh(mesh.x, mesh.y, bed), boundaries=ends)
    model.run(3600)
    assert model.discharge("out") == pytest.approx(-uniform_discharge(), rel=0.01)
    in_polder = model.mesh.active & (across(mesh.cell_x, mesh.cell_y) > 60)
    assert in_polder.any()
    assert not model.get_field("max_depth", "cells")[in_polder].any()


def test_water_and_tracer_pass_staircases_whole():
    mesh, line = valley(35)
    ends = [Discharge(line(-120), 60, tracer=1), Stage(line(120), 1, tracer=1)]
    model = Model(mesh, boundaries=ends, tracer=Tracer(initial=1))
    model.run(900)
    assert_conserved(model)
    wet = model.get_field("depth") > 0.1
    assert model.get_field("tracer")[wet] == pytest.approx(1, abs=1e-6)
    assert abs(model.budget("tracer").error) < 1e-10 * 60 * 900


def test_a_line_across_the_whole_mesh_masks_what_is_beyond_it():
    mesh = Mesh.rectangle(100, 20, (20, 4))
    ends = [Discharge("west", 1), Stage([(81, -5), (81, 25)], 1)]
    model = Model(mesh, surface=1, boundaries=ends)
    assert (model.mesh.active == (mesh.cell_x < 81)).all()


def test_a_line_just_outside_a_side_opens_that_side():
    def levels(side):
        mesh = Mesh.rectangle(100, 20, (20, 4))
        model = Model(
            mesh, surface=1, boundaries=[Discharge(side, 5), Stage("east", 1)]
        )
        model.run(100)
        return model.get_field("surface")

    assert levels([(-7, -10), (-7, 30)]) == pytest.approx(levels("west"), abs=1e-6)


def test_a_line_round_a_hole_feeds_all_sides_of_it():
    ring = 50 + 50j + 18 * np.exp(2j * np.pi * np.arange(25) / 24)
    outline = np.column_stack([ring.real, ring.imag])
    mesh = Mesh.rectangle(100, 100, (20, 20)).mask(outline)
    model = Model(mesh, depth=1, boundaries=[Discharge(outline, 2, name="spring")])
    model.run(20)
    depth = model.get_field("depth", "cells")
    assert model.volume("spring") == pytest.approx(40)
    assert depth == pytest.approx(np.rot90(depth), abs=1e-5)


def test_a_cut_mesh_goes_on_with_the_same_bits_in_a_copy():
    mesh, line = valley(25)
    model = Model(mesh, boundaries=[Discharge(line(-120), 60), Stage(line(120), 1)])
    model.run(100)
    copy = model.copy()
    model.run(200), copy.run(200)
    assert (copy.get_field("depth") == model.get_field("depth")).all()


def test_a_new_line_books_the_water_that_it_cuts_off():
    model = Model(Mesh.rectangle(100, 20, (20, 4)), surface=1)
    cut = model.copy(boundaries=[Stage([(81, -5), (81, 25)], 1)])
    assert cut.budget().sources == pytest.approx(-20 * 20)
    assert_conserved(cut)


@pytest.mark.parametrize(
    "boundaries, message",
    [
        ([Stage([(900, 0), (900, 20)], 1)], "x 900 to 900.*x 0 to 100, y 0 to 20"),
        ([Stage([(0, 0), (0, 0)], 1)], "two different points"),
        ([Stage([(0, 0), (0, 20)], 1, span=(0, 2))], "cannot go with a line"),
        ([Stage("west", 1), Discharge([(0, 0), (0, 20)], 1)], "overlaps"),
    ],
)
def test_a_bad_line_is_refused(boundaries, message):
    with pytest.raises(InputError, match=message):
        Model(Mesh.rectangle(100, 20, (20, 4)), boundaries=boundaries)


@pytest.mark.parametrize("order", [1, -1])
def test_a_line_along_the_rim_that_clips_a_cell_opens_the_rim(order):
    """The clipped cell's far side is the deeper, and the nearer to the inlet."""
    mesh = Mesh.rectangle(200, 60, (20, 6), lambda x, y: 0.01 * y - 1e-3 * x)
    line = [(194, 19), (198, 23), (200, 60)][::order]
    ends = [Discharge("west", 60), NormalDepth(line, 1e-3, name="out")]
    with pytest.warns(InputWarning, match="'out' is choked"):
        model = Model(mesh, boundaries=ends)
    model.spin_up()
    # Four rows of the six pass it at a depth of 1.2 m; one alone would need 2.8 m.
    assert model.sample("depth", 185, 40) < 1.6
