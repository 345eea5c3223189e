"""Günter's flume, from the data, the text and the script of a TELEMAC example."""

from __future__ import annotations

from pathlib import Path

from ..originals.repositories import TELEMAC
from ..originals.tables import Columns, Parts, made_from
from ..originals.text import find_columns, read_columns, read_constant

_EXAMPLE = TELEMAC / "examples/gaia/guenter-t2d"
_TEXT = _EXAMPLE / "doc/guenter-t2d.tex"
_EXPERIMENTS = 3, 5


@made_from(_TEXT, *(_EXAMPLE / f"data/exp{number}_dist.csv" for number in _EXPERIMENTS))
def grading(text: Path, *final_gradings: Path) -> Parts:
    # The measured rows of the text's table end at 100 %, and the model's rows do not.
    initial_percents = find_columns(text, r"\\%" + " & <n>" * 5 + " & (100) ").T
    for number, percents, final in zip(_EXPERIMENTS, initial_percents, final_gradings):
        # The first row is the curve's origin, not a sieve.
        diameter, final_finer = read_columns(final, ";")[:, 1:]
        yield {
            "experiment": number,
            "diameter_m": diameter,
            "initial_fraction_finer": percents / 100,
            "final_fraction_finer": final_finer,
        }


@made_from(_TEXT, _EXAMPLE / "vnv_guenter.py")
def slopes(text: Path, script: Path) -> Columns:
    number, discharge = find_columns(text, r"experiment <n>, .*?discharge .*? is <n> m")
    _, initial_percent = find_columns(text, r"experiment <n> is <n>\\%")
    return {
        "experiment": number,
        "discharge_m3_s": discharge,
        "initial_slope": initial_percent / 100,
        "final_slope": read_constant(script, "slope"),
    }
