"""Fits parameters to observations by SciPy's least squares."""

from __future__ import annotations

import pickle
from dataclasses import dataclass, field
from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._gis.places import as_line
from .._support.arguments import Array, Values, as_array
from .._support.extras import require
from .._support.progress import progress_bar
from ..errors import ConvergenceWarning, InputError, SolverError, warn
from ..model import Model
from .ensembles import Failure, run_members
from .levels import water_level
from .parameters import Parameters

# The step of the finite differences, in scaled parameters. Wetting and the tolerance of
# a steady run make a model's answer rough on any much smaller scale.
_STEP = 0.02


@dataclass(frozen=True)
class Calibration:
    """A fit. residuals are computed less observed, and model has the fitted values.

    A standard error is infinite if the observations do not determine its parameter.
    """

    values: dict[str, float]
    standard_errors: dict[str, float]
    rmse: float
    converged: bool
    runs: int
    residuals: Array = field(repr=False)
    model: Model = field(repr=False)


def calibrate(
    model: Model,
    at: ArrayLike | Callable[[Model], ArrayLike],
    observed: ArrayLike,
    *,
    zones: Values | None = None,
    parameters: Mapping[str, float | Sequence[float]] | None = None,
    settings: Callable[..., Mapping[str, Any]] | None = None,
    run: Callable[[Model], object] | None = None,
    sigma: ArrayLike | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Calibration:
    """Fits one roughness, one for each zone, or other parameters. The model is kept.

    Args:
        at: (n, 2) points where water levels were observed, or a function that gives
            what was observed from a model.
        zones: a whole number by node, or f(x, y). Negative zones are not fitted.
        parameters: {name: first guess}, or {name: (first guess, lowest, highest)}.
        settings: turns them, as keywords, into keywords for Model.copy.
        run: runs a trial from the model's state. By default each trial runs to steady
            flow, from the best trial so far.
        sigma: the observations' standard errors; by default found from the residuals.
        executor, progress: as for ensemble.
    """
    optimize = require("scipy.optimize", "Calibration")
    if not isinstance(model, Model):
        raise InputError(f"model must be a Model, not {type(model).__name__}.")
    unknowns = Parameters(model, zones, parameters, settings)
    targets, weights = _observations(observed, sigma, len(unknowns.names))
    trial = _Trial(
        unknowns, at if callable(at) else as_line("at", at, model.mesh.crs), run
    )

    with progress_bar(progress, "runs") as show:
        search = _Search(model, trial, targets, weights, executor, show)
        fit = optimize.least_squares(
            search.residuals,
            unknowns.first,
            search.jacobian,
            unknowns.bounds,
            xtol=1e-4,
            ftol=1e-4,
            gtol=None,
            max_nfev=40,
        )

    if not callable(trial.at):
        water_level(search.best, trial.at[:, 0], trial.at[:, 1])  # Warns of dry marks.
    freedom = targets.size - fit.x.size
    variance = 1 if sigma is not None else 2 * fit.cost / freedom if freedom else np.nan
    errors = _standard_errors(fit.jac, variance) * unknowns.slopes(fit.x)
    doubts = ["The fit did not converge."] * (not fit.success)
    for name, error, is_held in zip(unknowns.names, errors, unknowns.at_bounds(fit.x)):
        doubts += [f"The observations do not determine {name}."] * int(np.isinf(error))
        doubts += [f"{name} ended at a bound."] * int(is_held)
    warn("\n".join(doubts), ConvergenceWarning)
    residuals = fit.fun / weights
    return Calibration(
        unknowns.values(fit.x),
        dict(zip(unknowns.names, errors.tolist())),
        float(np.sqrt(np.mean(residuals**2))),
        bool(fit.success),
        search.runs,
        residuals,
        search.best,
    )


def _observations(
    observed: object, sigma: object, unknowns: int
) -> tuple[Array, Array]:
    """The values and their weights."""
    values = as_array("observed", observed).ravel()
    spread = as_array("sigma", 1 if sigma is None else sigma).ravel()
    for index in np.flatnonzero(~np.isfinite(values))[:1]:
        raise InputError(f"observed[{index}] is {values[index]}. Leave it out.")
    if values.size < unknowns:
        raise InputError(f"{values.size} observations cannot fit {unknowns} values.")
    if spread.size not in (1, values.size) or not (spread > 0).all():
        raise InputError("sigma must be positive: one number, or one per observation.")
    return values, 1 / spread


def _standard_errors(jacobian: Array, variance: float) -> Array:
    """From the diagonal of variance × (JᵀJ)⁻¹."""
    _, strengths, directions = np.linalg.svd(jacobian, full_matrices=False)
    seen = strengths > 1e-4 * strengths[0]
    spread = np.linalg.norm(directions[seen] / strengths[seen, None], axis=0)
    is_lost = np.linalg.norm(directions[~seen], axis=0) > 0.1
    return np.where(is_lost, np.inf, spread * np.sqrt(variance))


@dataclass(frozen=True)
class _Trial:
    unknowns: Parameters
    at: Array | Callable[[Model], ArrayLike]
    run: Callable[[Model], object] | None

    def __call__(self, start: bytes, scaled: Array) -> tuple[Model, Array]:
        with pickle.loads(start) as before:
            model = self.unknowns.applied(before, scaled)
        if self.run:
            self.run(model)
        else:
            model.spin_up(progress=False)
        if callable(self.at):
            found = self.at(model)
        else:
            # A poor trial may leave a mark far from the water; the search must go on.
            found = water_level(model, self.at[:, 0], self.at[:, 1], reach=np.inf)
        computed = as_array("What at gives", found).ravel()
        if not np.isfinite(computed).all():
            values = self.unknowns.values(scaled)
            raise InputError(f"at gives NaN or infinity for {values}.")
        return model, computed


@dataclass
class _Search:
    """The functions that least_squares calls. It asks for slopes at the best point."""

    best: Model
    trial: _Trial
    targets: Array
    weights: Array
    executor: Any
    show: Callable[[float], object]
    runs: int = 0

    def __post_init__(self) -> None:
        self._start = pickle.dumps(self.best)
        self._least = np.full(self.targets.shape, np.inf)

    def residuals(self, scaled: Array) -> Array:
        try:
            model, computed = self.trial(self._start, scaled)
        except SolverError:
            if not self.runs:
                raise
            return np.full(self.targets.shape, np.inf)  # The search then steps back.
        residuals = self._count(computed)
        if np.linalg.norm(residuals) < np.linalg.norm(self._least):
            self.best, self._least = model, residuals
            self._start = self._start if self.trial.run else pickle.dumps(model)
        return residuals

    def jacobian(self, scaled: Array) -> Array:
        trial, start = self.trial, self._start
        steps = np.where(scaled + _STEP <= trial.unknowns.bounds[1], _STEP, -_STEP)
        points = list(scaled + np.diag(steps))

        def observe(point: Array) -> Array:
            return trial(start, point)[1]

        is_alone = self.executor is None and len(points) == 1
        results: Sequence[Array | Failure] = (
            [observe(points[0])]
            if is_alone
            else run_members(observe, points, self.executor, progress=False)
        )
        columns = []
        for result, step in zip(results, steps):
            if isinstance(result, Failure):
                values = trial.unknowns.values(result.member)
                raise SolverError(f"The trial of {values} failed: {result.error}")
            columns.append((self._count(result) - self._least) / step)
        if not np.any(columns):
            hint = " Steady trials hold the bed and the clock; see run." * (
                not trial.run
            )
            raise InputError(f"The observations do not respond to any parameter.{hint}")
        return np.column_stack(columns)

    def _count(self, computed: Array) -> Array:
        """Books a run, and gives its weighted residuals."""
        if computed.size != self.targets.size:
            sizes = f"{computed.size} values, but {self.targets.size} were observed"
            raise InputError(f"at gives {sizes}.")
        self.runs += 1
        self.show(self.runs)
        return (computed - self.targets) * self.weights
