"""The methods by which a model shows itself: plots, tables and summaries."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Sequence, cast

from numpy.typing import ArrayLike

from . import plots, results
from ._core import summaries
from ._support.arguments import Path

if TYPE_CHECKING:
    from .model import Model


class Views:
    """The part of Model that needs optional packages. Plots return their axes."""

    @property
    def _model(self) -> Model:
        return cast("Model", self)

    def plot(
        self, name: str = "depth", ax: Any = None, arrows: bool = False, **style: Any
    ) -> Any:
        """A map of a field, with dry land as land. style goes to pcolormesh."""
        return plots.field_map(self._model, name, ax, arrows, style)

    def plot_section(self, where: int | ArrayLike, ax: Any = None) -> Any:
        """Bed and water across a column of nodes, or along a polyline."""
        return plots.section(self._model, where, ax)

    def plot_profile(self, row: int | None = None, ax: Any = None) -> Any:
        """Bed and water along a row of nodes; by default along the deepest ones."""
        return plots.profile(self._model, row, ax)

    def to_xarray(self, fields: Sequence[str] | None = None) -> Any:
        """By (time, row, column): what run(every=...) kept, or else the present."""
        return results.to_xarray(self._model, fields)

    def gauges(self) -> Any:
        """The records of all monitors, as a pandas table."""
        return results.gauge_table(self._model)

    def write_gauges(self, path: Path, overwrite: bool = False) -> None:
        """The same as a CSV file."""
        results.write_gauges(self._model, path, overwrite)

    def __repr__(self) -> str:
        return summaries.model_line(self._model)

    def _repr_html_(self) -> str:
        return summaries.to_html("cche2d.Model", summaries.of_model(self._model))
