"""Published experiments. Each case is a function to copy for a flume of your own."""

from __future__ import annotations

from .cases import CASES
from .loading import Tables, load
from .observations import Observations
from .originals.cache import DownloadError
from .records import Case, Comparison, Outcome, Score
from .scores import bias, brier_skill, rmse

__all__ = [
    "CASES",
    "Case",
    "Comparison",
    "DownloadError",
    "Observations",
    "Outcome",
    "Score",
    "Tables",
    "bias",
    "brier_skill",
    "load",
    "rmse",
]
