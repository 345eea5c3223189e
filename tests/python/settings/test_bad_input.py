import numpy as np
import pytest

import cche2d
from cche2d import Discharge, InputError, Manning, Mesh, Model, Series, Stage

X, Y = np.meshgrid(np.arange(5.0), np.arange(4.0))


def changed(array, row, column, value):
    array = np.array(array, dtype=float)
    array[row, column] = value
    return array


@pytest.mark.parametrize(
    "arguments, message",
    [
        ((X[0], Y[0], 0), r"x must have shape \(rows, columns\)"),
        ((X[:1], Y[:1], 0), "at least 2 rows"),
        ((X, Y.T, 0), r"y has shape \(5, 4\).*\(4, 5\)"),
        ((X, Y, np.zeros((3, 4))), r"bed has shape \(3, 4\)"),
        ((X, Y, 0, np.ones((4, 5))), r"active has shape \(4, 5\)"),
        ((X, Y, 0, np.zeros((3, 4))), "no cell is active"),
        ((changed(X, 1, 2, np.nan), Y, 0), "x is NaN.*row 1, column 2"),
        ((X, Y, changed(X, 3, 1, np.inf)), "bed is Infinity.*row 3, column 1.*mask"),
        ((X, Y, changed(X, 3, 1, -9999)), "bed is -9999.*row 3, column 1"),
        ((X, Y, np.ma.masked_equal(X + 5 * Y, 7)), "bed is NaN.*row 1, column 2"),
        ((changed(X, 2, 2, 3.5), Y, 0), "row 1, column 2.*folded"),
        ((np.where(X == 2, 1, X), Y, 0), "row 0, column 1.*zero area"),
        ((X, Y, "flat"), "bed must be a number"),
        (([[0, 1], [0]], Y, 0), "x must be a number or a regular array"),
    ],
)
def test_bad_meshes(arguments, message):
    with pytest.raises(InputError, match=message):
        Mesh(*arguments)


@pytest.mark.parametrize(
    "arguments", [(0, 1, (2, 2)), (1, np.nan, (2, 2)), (1, 1, (0, 2)), (1, 1, 5)]
)
def test_bad_rectangles(arguments):
    with pytest.raises(InputError, match="length|width|cells"):
        Mesh.rectangle(*arguments)


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"surface": 1, "depth": 1}, "not both"),
        ({"surface": np.nan}, "surface must be a finite number.*NaN"),
        ({"surface": np.ones(5)}, r"surface has shape \(5,\)"),
        ({"depth": changed(X, 2, 3, -1)}, "depth.*-1 at the node at row 2, column 3"),
        ({"velocity": (0, changed(X, 1, 1, np.nan))}, r"velocity\[1\].*row 1"),
        ({"velocity": 3}, "velocity must be a pair"),
        ({"friction": Manning(-0.03)}, "friction.n.*-0.03"),
        ({"friction": Manning(changed(X, 1, 4, -1))}, "row 1, column 4"),
        ({"friction": 0.03}, "friction must be.*manning"),
        ({"friction": Manning}, "friction must be.*manning"),
        ({"turbulence": cche2d.Parabolic(-1)}, "turbulence.coefficient"),
        ({"friction": cche2d.LogLaw(-1)}, "friction.ks must be a roughness height"),
        ({"friction": cche2d.Strickler(np.nan)}, "friction.ks"),
        ({"turbulence": cche2d.KEpsilon("laminar")}, "turbulence.inlet"),
        ({"turbulence": cche2d.ConstantViscosity(-1)}, "turbulence.nu"),
        ({"walls": cche2d.Slip(1.5)}, "walls.coefficient"),
        ({"dikes": [[(0, 0), (1, 1)]]}, r"dikes\[0\] must run along a row or a column"),
        ({"dikes": [[(0, 0), (9, 0)]]}, r"dikes\[0\]\[1\] must be a node"),
        ({"monitors": {"a": (9, 9)}}, "monitors.a.*no active cell"),
        ({"coriolis": 45}, "not a latitude"),
        ({"boundaries": [Discharge("west", 1, angle=60)]}, "angle must be from"),
        ({"boundaries": [Discharge("west", 1, depth=0)]}, "positive depth"),
        ({"boundaries": [cche2d.UnitDischarge("west", [1, 2])]}, "2 values.*4 nodes"),
        ({"boundaries": [cche2d.NormalDepth("east", -1e-3)]}, "slope must be"),
        (
            {"friction": None, "boundaries": [cche2d.NormalDepth("east", 1e-3)]},
            "needs bed friction",
        ),
        ({"boundaries": [cche2d.RatingCurve("east", [0, 1], [2, 1])]}, "must increase"),
        (
            {"boundaries": [Discharge("west", cche2d.GammaHydrograph(0, 1, 5, 5, 2))]},
            "t_peak must be later",
        ),
        ({"dt": 0}, "dt must be a positive"),
        ({"theta": 0.4}, "theta must be from 0.5 to 1"),
        ({"tolerance": 0}, "tolerance must be from 1e-6 to 0.5"),
        ({"threads": 1.5}, "threads must be a whole number"),
        ({"dry_depth": -1}, "dry_depth"),
        ({"solver": "lu"}, "Unknown solver 'lu'"),
        ({"advection": "quick"}, "Unknown advection 'quick'"),
        ({"frction": None}, "Did you mean 'friction'"),
        ({"boundaries": Stage("east", 1)}, "boundaries must be a list"),
        ({"boundaries": [Stage("left", 1)]}, r"boundaries\[0\].side 'left'"),
        ({"boundaries": [Stage("east", np.inf)]}, r"boundaries\[0\].level"),
        ({"boundaries": [Stage("east", 1, span=(1, 4))]}, "last ≤ 3"),
        ({"boundaries": [Stage("east", 1, span=(2, 2))]}, "first < last"),
        (
            {"boundaries": [Stage("east", 1), Discharge("east", 1, span=(1, 2))]},
            r"boundaries\[1\] overlaps boundaries\[0\].*node 1 to node 2",
        ),
        (
            {"boundaries": [Stage("east", 1, name="a"), Stage("west", 1, name="a")]},
            "same name",
        ),
        ({"boundaries": [Stage("east", Series([0, 0], [1, 2]))]}, "must increase"),
        ({"boundaries": [Stage("east", Series([0, 1], [1]))]}, "2 times and 1 values"),
        (
            {"boundaries": [Stage("east", Series([0, 1], np.array([1, np.nan])))]},
            r"level.values\[1\].*NaN",
        ),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(InputError, match=message):
        Model(Mesh(X, Y, 0), **settings)


@pytest.mark.parametrize(
    "action, message",
    [
        (lambda model: model.get_field("dept"), "Did you mean 'depth'"),
        (lambda model: model.get_field("depth", at="edges"), "nodes.*cells"),
        (lambda model: model.set_field("speed", 1), "settable field 'speed'"),
        (lambda model: model.set_field("depth", changed(X, 3, 4, np.nan)), "row 3"),
        (lambda model: model.set_field("depth", X.T), r"shape \(5, 4\)"),
        (lambda model: model.set_boundary("west", 1), "Unknown boundary 'west'"),
        (lambda model: model.set_boundary("east", np.nan), "finite"),
        (lambda model: model.discharge("north"), "Choose from: east"),
        (lambda model: model.budget("salt"), "Unknown budget"),
        (lambda model: model.sample("depth", [1, 9], 1), "Point 1.*x = 9"),
        (lambda model: model.get_field("k"), "only with the k-epsilon"),
        (lambda model: model.monitor("a"), "Unknown monitor"),
        (lambda model: model.discharge([(0, 0)]), "at least 2 points"),
        (lambda model: model.discharge([(9, 0), (9, 5)]), "crosses no active cell"),
        (lambda model: model.copy(thread=1), "Did you mean 'threads'"),
        (lambda model: model.step(-1), "negative"),
        (lambda model: model.step(1.5), "whole number"),
        (lambda model: model.run(0.5), "no earlier"),
        (lambda model: model.run(np.nan), "finite"),
        (lambda model: model.run_to_steady(0), "positive"),
    ],
)
def test_a_refused_call_changes_nothing(action, message):
    model = Model(Mesh(X, Y, 0), depth=1 + X / 9, boundaries=[Stage("east", 1)])
    model.run(1)
    before = model.get_field("depth", "cells"), model.budget()
    with pytest.raises(InputError, match=message) as caught:
        action(model)
    assert isinstance(caught.value, ValueError)
    assert np.array_equal(model.get_field("depth", "cells"), before[0])
    assert (model.time, model.budget()) == (1, before[1])
