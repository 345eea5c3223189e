"""The command line: cche2d, or python -m cche2d."""

from __future__ import annotations

import os
import sys
import warnings
from typing import Any, Sequence

from ._commands.parser import build_parser
from .errors import Error

# As a shell reports the signals of Ctrl-C and of a closed pipe.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        try:
            return _run_command(arguments)
        finally:
            print(end="", flush=True)  # At exit, Python would report a closed pipe.
    except BrokenPipeError:
        _discard_output()
        return _PIPE_CLOSED


def _run_command(arguments: Sequence[str] | None) -> int:
    try:
        options = vars(build_parser().parse_args(arguments))
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return int(options.pop("function")(**options))
    except BrokenPipeError:
        raise
    except (Error, OSError) as error:
        print(f"cche2d: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("cche2d: interrupted. A run goes on with --resume.", file=sys.stderr)
        return _INTERRUPTED


def _discard_output() -> None:
    """Its reader, such as head, has gone. What is still buffered must go nowhere."""
    with open(os.devnull, "w") as nowhere:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            os.dup2(nowhere.fileno(), stream.fileno())


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    print(f"cche2d: warning: {message}", file=sys.stderr)


if __name__ == "__main__":
    sys.exit(main())
