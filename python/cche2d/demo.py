"""A flood that spills over the point bars and banks of a meandering river."""

from __future__ import annotations

import dataclasses
import time
from pathlib import Path

import numpy as np

from ._support.arguments import Array
from ._support.files import replacing
from .boundaries import Discharge, NormalDepth, Series
from .mesh import Mesh
from .model import Model
from .options import Manning

_LENGTH, _WIDTH, _WAVELENGTH, _SLOPE = 3000.0, 180.0, 1000.0, 4e-4
_HOUR = 3600.0
_FLOOD = Series(np.array([0, 0.5, 1.5, 3]) * _HOUR, [40, 40, 260, 40])


def meandering_river(cells: tuple[int, int] = (240, 36)) -> Model:
    """A sine-generated curve, with pools outside its bends and rough floodplains."""
    along, across = np.meshgrid(
        np.linspace(0, _LENGTH, cells[0] + 1),
        np.linspace(-_WIDTH / 2, _WIDTH / 2, cells[1] + 1),
    )
    phase = 2 * np.pi * along / _WAVELENGTH
    heading = np.radians(55) * np.cos(phase)
    centreline = np.cumsum(np.exp(1j * heading), axis=1) * _LENGTH / cells[0]
    nodes = centreline + 1j * np.exp(1j * heading) * across

    channel = np.exp(-(((across - 18 * np.sin(phase)) / 30) ** 2))
    valley = _SLOPE * (_LENGTH - along)
    bed = valley + 2.6 * (1 - channel) + 2.2 * (2 * across / _WIDTH) ** 6
    return Model(
        Mesh(nodes.real, nodes.imag, bed),
        surface=valley + 1.8,
        friction=Manning(0.05 - 0.022 * channel),
        boundaries=[Discharge("west", _FLOOD), NormalDepth("east", _SLOPE)],
    )


def main(output: Path) -> int:
    """Runs the flood, prints its budget and draws its peak."""
    start = time.perf_counter()
    with meandering_river() as model:
        record, peak = [], {}
        for until in np.linspace(0, 3 * _HOUR, 37):
            model.run(until)
            record.append([until, model.discharge("west"), -model.discharge("east")])
            if until <= 1.75 * _HOUR:
                peak = {name: model.get_field(name) for name in ("depth", "speed")}

        seconds = time.perf_counter() - start
        steps, budget = model.steps, model.budget("water")

    # The picture comes first, in case nothing reads what is printed to its end.
    try:
        _draw(model.mesh, peak, np.array(record), output)
        ending = f"Wrote {output}"
    except ImportError:
        ending = "To draw the flood too, install matplotlib: pip install 'cche2d[plot]'"

    rows, columns = model.mesh.shape
    print(
        f"A 3-hour flood on {rows} x {columns} nodes took {steps} steps "
        f"and {seconds:.1f} s.\nWater budget (m3):"
    )
    for name, volume in dataclasses.asdict(budget).items():
        print(f"  {name:8}{volume:14.7g}")
    print(ending)
    return 0


def _draw(mesh: Mesh, peak: dict[str, Array], record: Array, output: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 8), layout="constrained")
    *maps, graph = figure.subplots(3, 1, height_ratios=[3, 3, 2])
    styles = ("depth", "Depth (m)", "Blues"), ("speed", "Speed (m/s)", "viridis")
    for axes, (name, label, colours) in zip(maps, styles):
        axes.contourf(mesh.x, mesh.y, mesh.bed, colors="tan", levels=1)
        wet = np.where(peak["depth"] > 0, peak[name], np.nan)
        filled = axes.contourf(mesh.x, mesh.y, wet, levels=16, cmap=colours)
        figure.colorbar(filled, ax=axes, label=label, shrink=0.8)
        axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    maps[0].set_title("The flood after 1 h 45 min")
    graph.plot(record[:, 0] / _HOUR, record[:, 1:], label=["Inflow", "Outflow"])
    graph.set(xlabel="Time (h)", ylabel="Discharge (m³/s)")
    graph.legend()
    with replacing(output) as draft:
        figure.savefig(draft, dpi=110)
