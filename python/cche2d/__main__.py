"""The command line: cche2d, or python -m cche2d."""

from __future__ import annotations

import sys
import warnings
from typing import Any, Sequence

from ._commands.parser import build_parser
from .errors import Error

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = vars(build_parser().parse_args(arguments))
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return int(options.pop("function")(**options))
    except (Error, OSError) as error:
        print(f"cche2d: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("cche2d: interrupted. A run goes on with --resume.", file=sys.stderr)
        return _INTERRUPTED


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    print(f"cche2d: warning: {message}", file=sys.stderr)


if __name__ == "__main__":
    sys.exit(main())
