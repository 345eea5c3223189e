"""The one way to write a file: a path holds the old file or the new, never a part."""

from __future__ import annotations

import contextlib
import itertools
import os
import pathlib
import shutil
import subprocess
import tempfile
from typing import Iterator

from ..errors import Error, InputError
from .arguments import Path, as_path


def claim(path: Path, overwrite: bool) -> str:
    """The path as text, if it may be written."""
    name = as_path(path).decode()
    if os.path.lexists(name) and not overwrite:
        raise InputError(f"{name} exists. Choose another name, or give overwrite=True.")
    if not os.path.isdir(os.path.dirname(name) or "."):
        raise InputError(f"Cannot write {name}: its folder does not exist.")
    return name


def unused_name(path: str) -> str:
    """For "run.nc", "run.later-1.nc" or the next that is free."""
    stem, ending = os.path.splitext(path)
    names = (f"{stem}.later-{n}{ending}" for n in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns a failure of the system, or of a library that writes, into our error."""
    try:
        yield
    except Error:
        raise
    except (OSError, ValueError, subprocess.SubprocessError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot write {path}: {reason}") from error


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[str]:
    """Gives the name of a draft, which takes the path's place if the block ends well.

    The draft has the path's own name, in a folder of its own. So a library can tell
    the format from it, and whatever it writes beside the draft comes along.
    """
    given = pathlib.Path(claim(path, overwrite=True))
    with writing(path):
        if given.is_dir():
            raise IsADirectoryError("it is a folder.")
        if given.exists() and not os.access(given, os.W_OK):
            raise PermissionError("it is read-only.")
        near = None if _is_stream(given) else os.path.dirname(os.path.realpath(given))
        with tempfile.TemporaryDirectory(".partial", "cche2d-", near) as folder:
            yield os.path.join(folder, given.name)
            for draft in sorted(pathlib.Path(folder).rglob("*")):
                _put(draft, given.parent / draft.relative_to(folder))


def _put(draft: pathlib.Path, path: pathlib.Path) -> None:
    """A link stays a link, and a file keeps its permissions."""
    if draft.is_dir():
        path.mkdir(exist_ok=True)
    elif _is_stream(path):
        with draft.open("rb") as source, path.open("wb") as stream:
            shutil.copyfileobj(source, stream)
    else:
        with draft.open("r+b") as file:
            os.fsync(file)  # Some disks tell only now that they are full.
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(os.path.realpath(path))


def _is_stream(path: pathlib.Path) -> bool:
    """A device or a pipe, such as /dev/stdout, must not be replaced by a file."""
    return path.exists() and not path.is_file()
