"""Loads the library, and keeps a forked child away from its parent's.

A runtime's threads and locks do not survive a fork, so the child loads its own copy.
"""

from __future__ import annotations

import ctypes
import os
import shutil

from ..errors import Error

_ADVICE = (
    'Start processes with multiprocessing.get_context("spawn"), or pass meshes and '
    "models to them as arguments."
)

_CLOSE_ON_EXEC = 1  # MFD_CLOEXEC

_first_process: int | None = None


def open_library(path: str) -> ctypes.CDLL:
    global _first_process
    _first_process = _first_process or os.getpid()
    return _open_copy(path) if _is_forked() else ctypes.CDLL(path)


def hint() -> str:
    """What to add to the error for a bad handle."""
    return (
        f" What was made before a fork cannot be used after it. {_ADVICE}"
        * _is_forked()
    )


def _is_forked() -> bool:
    return _first_process not in (None, os.getpid())


def _open_copy(path: str) -> ctypes.CDLL:
    import resource

    refusal = Error(f"cche2d cannot start again in this forked process. {_ADVICE}")
    # A second runtime would abort if it found no addresses to reserve.
    is_limited = resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY
    # conda's Python has no os.memfd_create, even where the system has the call.
    memfd_create = getattr(ctypes.CDLL(None), "memfd_create", None)
    if is_limited or memfd_create is None:
        raise refusal
    # The descriptor stays open, so that a grandchild's copy gets another name.
    descriptor = memfd_create(b"cche2d", _CLOSE_ON_EXEC)
    if descriptor < 0:
        raise refusal
    try:
        with open(path, "rb") as source, open(descriptor, "wb", closefd=False) as copy:
            shutil.copyfileobj(source, copy)
        return ctypes.CDLL(f"/proc/self/fd/{descriptor}")
    except OSError as error:
        raise refusal from error
