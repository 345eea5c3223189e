"""Depth-averaged river flow on curvilinear meshes, by the method of CCHE2D."""

from ._builds import include_dir, library_path
from ._current import get_field, init, run, set_field, step
from .errors import ConvergenceWarning, Error, InputError, SolverError
from .mesh import Mesh
from .model import Model
from .options import Discharge, Manning, Parabolic, Series, Slip, Stage
from .records import Budget, Statistics, SteadyRun

__all__ = [
    "Budget",
    "ConvergenceWarning",
    "Discharge",
    "Error",
    "InputError",
    "Manning",
    "Mesh",
    "Model",
    "Parabolic",
    "Series",
    "Slip",
    "SolverError",
    "Stage",
    "Statistics",
    "SteadyRun",
    "get_field",
    "include_dir",
    "init",
    "library_path",
    "run",
    "set_field",
    "step",
]
