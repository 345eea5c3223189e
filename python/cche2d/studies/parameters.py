"""What a calibration may change, and how that reaches a model."""

from __future__ import annotations

from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .._support.arguments import Array, Values, as_array, evaluate
from ..errors import InputError
from ..model import Model

# Roughness stays within the range of rivers, widely taken: Manning's n, and k_s (m).
_MANNING, _HEIGHT = (0.003, 1.0), (1e-6, 10.0)


class Parameters:
    """Values, each scaled to be 1 at its first guess.

    A positive one is searched by its logarithm, unless its bounds let it reach 0.
    """

    def __init__(
        self,
        model: Model,
        zones: Values | None,
        given: Mapping[str, float | Sequence[float]] | None,
        settings: Callable[..., Mapping[str, Any]] | None,
    ) -> None:
        if bool(given) != callable(settings):
            raise InputError(
                "Give parameters and settings together, such as parameters={'q': 50} "
                "and settings=lambda q: {'boundaries': [Discharge('west', q), ...]}."
            )
        self._settings, self._given = settings, list(given or {})
        self._zones = _zones(model, zones) if zones is not None or not given else {}
        ranges = {name: _roughness(model, at) for name, at in self._zones.items()}
        ranges.update({name: _range(name, it) for name, it in (given or {}).items()})

        self.names = list(ranges)
        self._guess, lowest, highest = np.array(list(ranges.values())).T
        self._is_log = (lowest > 0) | (self._guess > 0) & np.isinf(lowest)
        width = (highest - lowest) / 2
        size = np.where(self._guess != 0, np.abs(self._guess), 1)
        self._scale = np.where(np.isfinite(width), width, size)
        self.first = np.ones(len(ranges))
        self.bounds = self._scaled(lowest), self._scaled(highest)

    def values(self, scaled: Array) -> dict[str, float]:
        linear = self._guess + self._scale * (scaled - 1)
        values = np.where(self._is_log, self._guess * np.exp(scaled - 1), linear)
        return dict(zip(self.names, values.tolist()))

    def slopes(self, scaled: Array) -> Array:
        """Of each value by its scaled one."""
        return np.where(self._is_log, list(self.values(scaled).values()), self._scale)

    def at_bounds(self, scaled: Array) -> NDArray[np.bool_]:
        return np.asarray(np.abs(np.subtract(self.bounds, scaled)).min(axis=0) < 1e-3)

    def applied(self, model: Model, scaled: Array) -> Model:
        """A copy of the model with these values."""
        values = self.values(scaled)
        given = {name: values[name] for name in self._given}
        keywords = self._settings(**given) if self._settings else {}
        if not isinstance(keywords, Mapping):
            example = "such as {'friction': Manning(n)}"
            raise InputError(f"settings must give a dict, {example}, not {keywords!r}.")
        changed = model.copy(**keywords)
        if self._zones:
            roughness = changed.get_field("roughness")
            for name, nodes in self._zones.items():
                roughness[nodes] = values[name]
            changed.set_field("roughness", roughness)
        return changed

    def _scaled(self, values: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            log = np.log(np.maximum(values, 0) / self._guess)
        return np.where(self._is_log, log, (values - self._guess) / self._scale) + 1.0


def _zones(model: Model, zones: Values | None) -> dict[str, NDArray[np.bool_]]:
    """The nodes of each roughness."""
    mesh = model.mesh
    used = mesh.used
    if zones is None:
        return {"roughness": used}
    labels = evaluate("zones", zones, mesh.x, mesh.y)
    if labels.shape != mesh.shape or (labels[used] % 1 != 0).any():
        raise InputError(f"zones must be whole numbers by node, of shape {mesh.shape}.")
    numbers = np.unique(labels[used & (labels >= 0)])
    if not numbers.size:
        raise InputError("zones has no zone to fit: all its numbers are negative.")
    return {f"roughness_{n:.0f}": used & (labels == n) for n in numbers}


def _roughness(model: Model, nodes: NDArray[np.bool_]) -> Sequence[float]:
    lowest, highest = _HEIGHT if model.fields["roughness"].unit == "m" else _MANNING
    guess = model.get_field("roughness")[nodes].mean()
    if not guess > 0:
        raise InputError("The model's roughness is 0. Give it a first guess.")
    return np.clip(guess, 1.1 * lowest, 0.9 * highest), lowest, highest


def _range(name: str, given: object) -> Sequence[float]:
    values = as_array(f"parameters[{name!r}]", given).ravel()
    values = np.append(values, [-np.inf, np.inf]) if values.size == 1 else values
    is_sound = values.size == 3 and np.isfinite(values[0]) and values[1] < values[2]
    if not is_sound or not values[1] <= values[0] <= values[2]:
        raise InputError(
            f"parameters[{name!r}] must be a first guess, or (first guess, lowest, "
            f"highest) with the guess between the two, but is {given!r}."
        )
    return list(values)
