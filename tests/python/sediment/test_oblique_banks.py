"""A load that runs along a straight bank leaves it alone, at any angle to the mesh."""

import numpy as np
import pytest
from rivers import assert_sediment_conserved

from cche2d import Discharge, Mesh, Model, NormalDepth, Sediment, Subgrid

LENGTH, SLOPE = 900, 1e-3


def change_in_a_day(degrees, spacing, subgrid=False):
    """The largest in the middle of a gravel river 3.5 m deep, with banks of 1:4."""
    heading = np.exp(1j * np.radians(degrees))

    def line(*points):
        return [(point.real, point.imag) for point in heading * np.array(points)]

    def bed(x, y):
        place = (x + 1j * y) / heading
        return 2 - SLOPE * place.real + np.maximum(abs(place.imag) - 32, 0) / 4

    end = heading * LENGTH + 100 + 100j
    x, y = np.meshgrid(
        np.arange(-99, end.real, spacing), np.arange(-96, end.imag, spacing)
    )
    outline = line(-70j, LENGTH - 70j, LENGTH + 70j, 70j)
    model = Model(
        Mesh(x, y, bed(x, y)).mask(outline, keep=True),
        subgrid=Subgrid(bed, 8) if subgrid else None,
        boundaries=[
            Discharge(line(-64j, 64j), 600),
            NormalDepth(line(LENGTH - 64j, LENGTH + 64j), SLOPE),
        ],
        sediment=Sediment(
            0.018,
            bed_load="wu",
            slope_effects=False,
            sliding=False,
            secondary_flow=False,
        ),
    )
    model.spin_up()
    model.run(86400)
    assert_sediment_conserved(model)
    along = ((x + 1j * y) / heading).real
    middle = (abs(along - 500) < 130) & model.mesh.used
    return abs(model.get_field("bed_change")[middle]).max()


@pytest.mark.parametrize("degrees", [7, 12, 20, 33, 38, 45, 62])
def test_banks_one_cell_wide_hold(degrees):
    assert change_in_a_day(degrees, 16) < 0.25


@pytest.mark.xfail(strict=True, reason="One plain cell cannot resolve a bank's load")
def test_banks_one_cell_wide_hold_to_three_per_cent_of_the_depth():
    assert change_in_a_day(20, 16) < 0.1


@pytest.mark.parametrize("degrees", [7, 20, 33, 41, 45])
def test_the_error_halves_with_the_cell(degrees):
    assert change_in_a_day(degrees, 8) < 0.125


@pytest.mark.parametrize("degrees", [7, 20, 33, 45])
def test_sub_grid_banks_hold(degrees):
    assert change_in_a_day(degrees, 16, subgrid=True) < 0.1
