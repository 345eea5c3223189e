"""The warning for a line that opens only a part of the river."""

import re
import warnings

import numpy as np
import pytest

from cche2d import Discharge, Mesh, Model, NormalDepth, Subgrid


def closed_shares(mesh, *lines, inlet="west", **settings):
    """The percentages that the model warns of."""
    ends = [Discharge(inlet, 50), *(NormalDepth(line, 1e-3) for line in lines)]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        Model(mesh, boundaries=ends, **settings)
    found = (re.search(r"choked: (\d+) %", str(each.message)) for each in caught)
    return [int(match[1]) for match in found]


def channel(across):
    """60 m wide and 2 m deep, between a plain and a hill."""
    return 2 * np.minimum((across / 30) ** 2, 1) + 0.1 * np.maximum(across - 30, 0)


def valley(section=channel):
    return Mesh.rectangle(900, 200, (45, 40), lambda x, y: section(y - 100) - x / 1e3)


def flume():
    return valley(np.zeros_like)


@pytest.mark.parametrize("x", [900, 905, 700], ids=["rim", "outside", "cut"])
@pytest.mark.parametrize("order", [1, -1])
def test_the_closed_share_is_that_of_the_section(x, order):
    assert closed_shares(valley(), [(x, 100), (x, 200)][::order]) == [50]
    assert closed_shares(flume(), [(x, 60), (x, 120)][::order]) == [70]
    assert closed_shares(valley(), [(x, 0), (x, 75)][::order]) == [100]
    assert closed_shares(valley(), [(x, 70), (x, 130)][::order]) == []


@pytest.mark.parametrize("angle", [0, 12, 30, 45, 77, 200])
@pytest.mark.parametrize("ends_at_line", [False, True])
def test_a_river_at_any_angle_to_the_mesh(angle, ends_at_line):
    heading = np.exp(1j * np.radians(angle))

    def local(x, y):
        return (x + 1j * y - (200 + 200j)) / heading

    def line(distance, first, last):
        ends = 200 + 200j + heading * (distance + 1j * np.array([first, last]))
        return np.column_stack([ends.real, ends.imag])

    def bed(x, y):
        return channel(local(x, y).imag) - local(x, y).real / 1e3

    grid = Mesh.rectangle(400, 400, (80, 80))
    beyond = ends_at_line & (local(grid.cell_x, grid.cell_y).real > 120)
    mesh = Mesh(grid.x, grid.y, bed, active=~beyond)
    inlet = line(-120, -30, 30)
    assert closed_shares(mesh, line(120, -30, 30), inlet=inlet) == []
    half = closed_shares(mesh, line(120, 0, 50), inlet=inlet)
    assert half == [pytest.approx(50, abs=12)]


@pytest.mark.parametrize("x", [900, 700])
def test_two_lines_may_share_a_section(x):
    for mesh in valley(), flume():
        assert closed_shares(mesh, [(x, 0), (x, 100)], [(x, 100), (x, 200)]) == []


def test_a_channel_beyond_a_bank_is_another_river():
    mesh = valley(lambda across: channel(np.abs(across) - 50))
    assert closed_shares(mesh, [(900, 20), (900, 80)]) == []


def test_a_channel_that_only_the_subgrid_terrain_holds_is_the_river():
    def bed(x, y):
        return 2 * (np.abs(y - 110) > 2) - x / 1e3

    mesh = Mesh.rectangle(900, 200, (45, 10), bed)
    fine = Subgrid(bed, 10)
    assert closed_shares(mesh, [(900, 80), (900, 140)], subgrid=fine) == []
    assert closed_shares(mesh, [(900, 0), (900, 100)], subgrid=fine) == [100]


def test_a_tributary_may_enter_through_a_bank():
    straight = Mesh.rectangle(900, 60, (45, 6), lambda x, y: -x / 1e3)
    assert closed_shares(straight, inlet=[(400, 0), (440, 0)]) == []

    turn, radius = np.meshgrid(np.linspace(0, np.pi, 61), np.linspace(260, 200, 7))
    bend = Mesh(radius * np.cos(turn), radius * np.sin(turn), -0.2 * turn)
    for bank in 200, 260:
        assert closed_shares(bend, inlet=[(-15, bank), (15, bank)]) == []


def test_the_face_of_a_hole_is_no_section():
    mesh = flume().mask([(400, 80), (500, 80), (500, 120), (400, 120)])
    assert closed_shares(mesh, [(400, 80), (400, 120)]) == []
