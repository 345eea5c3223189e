"""The commands and their flags."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any, Iterable

from .. import demo, validation, verification
from .._binding.library import version
from ..validation import command as validate
from ..verification import command as verify
from . import run


def build_parser() -> argparse.ArgumentParser:
    """Its result holds the command's function, and that function's keywords."""
    parser = argparse.ArgumentParser(
        prog="cche2d", description="River flow and sediment on curvilinear meshes."
    )
    parser.add_argument("--version", action="version", version=version())
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, function: Any, text: str, output: str | None = None) -> Any:
        added = commands.add_parser(
            name, help=text, description=f"{text.capitalize()}."
        )
        added.set_defaults(function=function)
        if output:
            added.add_argument(
                "--output", type=Path, default=Path(output), help="default: %(default)s"
            )
        return added.add_argument

    add = command("run", run.main, "run a case file, with results in NetCDF")
    add("case", type=Path, metavar="CASE.toml")
    add("--output", type=Path, help="replaces run.output; default: CASE.nc")
    add("--until", type=float, metavar="SECONDS", help="replaces run.until")
    add("--resume", action="store_true", help="go on from the checkpoint")
    add("--overwrite", action="store_true", help="replace the files of an earlier run")
    add("--quiet", action="store_true", help="show no progress and no summary")
    command("demo", demo.main, "run a flood down a meandering river", "demo.png")
    add = command("verify", verify.main, "run cases with exact answers", "verification")
    add("names", nargs="*", metavar="CASE", help=_all_of(verification.CASES))
    text = "run published experiments, and write a report"
    add = command("validate", validate.main, text, "validation.html")
    add("names", nargs="*", metavar="CASE", help=_all_of(validation.CASES))
    add("--data", type=Path, metavar="DIR", help="holds a folder of tables for each")
    add("--download", action="store_true", help="get the tables from their sources")
    add("--cache", type=Path, metavar="DIR", help="where --download keeps its files")
    add("--mirror", metavar="URL", help="a server for --download, in place of GitHub's")
    add("--quick", action="store_true", help="skip the untuned and the finer runs")
    return parser


def _all_of(cases: Iterable[str]) -> str:
    return f"default: all of {', '.join(cases)}"
