"""The command line: cche2d, or python -m cche2d."""

from __future__ import annotations

import argparse
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Sequence

from . import demo
from .errors import Error
from .verification import CASES
from .verification import command as verify


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="cche2d", description="Depth-averaged river flow on curvilinear meshes."
    )
    parser.add_argument("--version", action="version", version=version("cche2d"))
    commands = parser.add_subparsers(dest="command", required=True)

    command = commands.add_parser("demo", help="run a flood down a meandering river")
    command.add_argument(
        "--output", type=Path, default=Path("demo.png"), help="default: %(default)s"
    )
    command.set_defaults(run=lambda options: demo.main(options.output))

    command = commands.add_parser("verify", help="run cases with exact answers")
    command.add_argument(
        "cases", nargs="*", metavar="CASE", help=f"default: all of {', '.join(CASES)}"
    )
    command.add_argument(
        "--output", type=Path, default=Path("verification"), help="default: %(default)s"
    )
    command.set_defaults(run=lambda options: verify.main(options.cases, options.output))

    options = parser.parse_args(arguments)
    try:
        return int(options.run(options))
    except (Error, OSError) as error:
        print(f"cche2d: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
