"""Many runs of one model: ensembles and calibration."""

from .calibration import Calibration, calibrate
from .ensembles import Failure, ensemble
from .levels import water_level

__all__ = ["Calibration", "Failure", "calibrate", "ensemble", "water_level"]
