"""The four sand flumes again, all with the options that the guide recommends."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from . import suspension, trench, yen_lee
from .observations import NO_DATA, Observations
from .records import Case, Outcome

SUSPENDED_SAND: dict[str, Any] = {
    "suspended_load": "camenen-larson",
    "acceleration": True,
    "slow_travel": True,
}
SAND: dict[str, Any] = {"bed_load": "van-rijn-1993", **SUSPENDED_SAND}


def _untuned(case: Case, limit: float | None = None, **options: Any) -> Case:
    """limit replaces that of the case, which is for its tuned parameters."""

    def run(data: Observations = NO_DATA, refinement: int = 1) -> Outcome:
        outcome = case.run(data, refinement, **options)
        scores = [
            replace(score, limit=limit) if limit and score.limit else score
            for score in outcome.scores
        ]
        return replace(outcome, scores=scores)

    title = f"{case.title}, with the recommended options"
    return replace(case, run=run, title=title, tuned={}, ranges="")


TRENCH = _untuned(trench.TRENCH, limit=20, measured_feed=True, **SAND)
# These two have a fixed bed, and so no bed load.
SETTLING = _untuned(suspension.SETTLING, fall_velocity=0.007, **SUSPENDED_SAND)
ENTRAINMENT = _untuned(suspension.ENTRAINMENT, **SUSPENDED_SAND)
BEND = _untuned(yen_lee.BEND, suspended=True, **SAND)
