"""Depth-averaged river flow on curvilinear meshes, by the method of CCHE2D."""

from ._builds import include_dir, library_path
from ._current import get_field, init, run, set_field, step
from .boundaries import (
    Discharge,
    GammaHydrograph,
    NormalDepth,
    Radiation,
    RatingCurve,
    Series,
    Stage,
    UnitDischarge,
)
from .errors import ConvergenceWarning, Error, InputError, SolverError
from .mesh import Mesh
from .model import Model, load
from .options import (
    ConstantViscosity,
    KEpsilon,
    LogLaw,
    Manning,
    MixingLength,
    Parabolic,
    Slip,
    Strickler,
    WallLaw,
)
from .records import Budget, Monitor, Statistics, SteadyRun

__all__ = [
    "Budget",
    "ConstantViscosity",
    "ConvergenceWarning",
    "Discharge",
    "Error",
    "GammaHydrograph",
    "InputError",
    "KEpsilon",
    "LogLaw",
    "Manning",
    "Mesh",
    "MixingLength",
    "Model",
    "Monitor",
    "NormalDepth",
    "Parabolic",
    "Radiation",
    "RatingCurve",
    "Series",
    "Slip",
    "SolverError",
    "Stage",
    "Statistics",
    "SteadyRun",
    "Strickler",
    "UnitDischarge",
    "WallLaw",
    "get_field",
    "include_dir",
    "init",
    "library_path",
    "load",
    "run",
    "set_field",
    "step",
]
