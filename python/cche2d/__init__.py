"""Depth-averaged river flow and sediment, by the method of CCHE2D."""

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
from .errors import ConvergenceWarning, Error, InputError, InputWarning, SolverError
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
from .sediment import Sediment, Tracer

__all__ = [
    "Budget",
    "ConstantViscosity",
    "ConvergenceWarning",
    "Discharge",
    "Error",
    "GammaHydrograph",
    "InputError",
    "InputWarning",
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
    "Sediment",
    "Series",
    "Slip",
    "SolverError",
    "Stage",
    "Statistics",
    "SteadyRun",
    "Strickler",
    "Tracer",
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
