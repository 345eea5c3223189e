"""The command line: cche2d, or python -m cche2d."""

from __future__ import annotations

import contextlib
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
        return _run_command(arguments)
    except BrokenPipeError:
        return _PIPE_CLOSED  # The reader, such as head, has seen enough.
    except (Error, OSError) as error:
        _say(str(error))
        return 1
    except KeyboardInterrupt:
        _say("interrupted. A run goes on with --resume.")
        return _INTERRUPTED
    finally:
        _discard_unwritable()


def _run_command(arguments: Sequence[str] | None) -> int:
    options = vars(build_parser().parse_args(arguments))
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        status = int(options.pop("function")(**options))
    print(end="", flush=True)
    return status


def _say(text: str) -> None:
    """A message that nobody reads is no reason to stop a run."""
    with contextlib.suppress(BrokenPipeError):
        print(f"cche2d: {text}", file=sys.stderr)


def _discard_unwritable() -> None:
    """Python would try again at exit to write what is buffered, and report that."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    _say(f"warning: {message}")


if __name__ == "__main__":
    sys.exit(main())
