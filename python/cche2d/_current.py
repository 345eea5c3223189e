"""The module-level functions, which act on the model that init made last."""

from __future__ import annotations

import os
from typing import Any

from ._support.arguments import Array, Path, Values
from .errors import Error
from .mesh import Mesh
from .model import Model, open_case

_model: Model | None = None


def init(mesh: Mesh | Path, **settings: Any) -> Model:
    """Makes Model(mesh, ...), or that of a case file, current, and returns it."""
    global _model
    if isinstance(mesh, (str, os.PathLike)):
        _model = open_case(mesh, **settings)
    else:
        _model = Model(mesh, **settings)
    return _model


def step(n: int = 1) -> None:
    """Takes n time steps of the current model."""
    _current().step(n)


def run(until: float, *arguments: Any, **options: Any) -> None:
    """Steps the current model to exactly this time (s); see Model.run."""
    _current().run(until, *arguments, **options)


def get_field(name: str, at: str = "nodes") -> Array:
    """A fresh array of a field of the current model, at "nodes" or "cells"."""
    return _current().get_field(name, at)


def set_field(name: str, values: Values) -> None:
    """Replaces a field of the current model; see Model.set_field."""
    _current().set_field(name, values)


def _current() -> Model:
    if _model is None:
        raise Error("There is no current model. Call cche2d.init(mesh, ...) first.")
    return _model
