"""The functions of cche2d.h, with their statuses turned into exceptions."""

from __future__ import annotations

import ctypes
import functools
import os
import weakref
from ctypes import POINTER, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..errors import Error, InputError, SolverError
from . import forks
from .builds import library_path


class NamedArray(ctypes.Structure):
    """cche2d_array."""

    _fields_ = [
        ("name", c_char_p),
        ("values", c_void_p),
        ("rows", c_int64),
        ("columns", c_int64),
    ]


_HANDLE = _BUFFER = c_void_p
_OUT_HANDLE, _OUT_DOUBLE, _OUT_INT64 = (
    POINTER(c_void_p),
    POINTER(c_double),
    POINTER(c_int64),
)

_TEXT_OUT = [_BUFFER, c_size_t, POINTER(c_size_t)]
_DELIVERS = [_HANDLE, c_char_p, *_TEXT_OUT]
_SIGNATURES: dict[str, list[Any]] = {
    "mesh_get": [_HANDLE, c_char_p, _BUFFER, c_size_t],
    "mesh_free": [_HANDLE],
    "mesh_build": [c_char_p, _BUFFER, c_size_t, _OUT_HANDLE],
    "mesh_check_size": [c_int64, c_int64],
    "mesh_save": [_HANDLE, c_char_p],
    "mesh_get_shape": [_HANDLE, _OUT_INT64, _OUT_INT64],
    "mesh_get_text": _DELIVERS,
    "data_read": [c_char_p, _OUT_HANDLE],
    "data_get": _DELIVERS,
    "data_get_text": _DELIVERS,
    "data_free": [_HANDLE],
    "sample_raster": [_BUFFER, _BUFFER, _BUFFER, _BUFFER, _BUFFER, c_size_t],
    "pick_raster": [_BUFFER, _BUFFER, _BUFFER, _BUFFER, _BUFFER, c_size_t],
    "polygon_contains": [_BUFFER, c_size_t, _BUFFER, _BUFFER, _BUFFER, c_size_t],
    "setting_location": [c_char_p, POINTER(c_int)],
    "subgrid_plan": [_HANDLE, c_char_p, c_double, POINTER(c_int), POINTER(c_int)],
    "subgrid_points": [_HANDLE, c_int, c_int, _BUFFER, _BUFFER, c_size_t],
    "subgrid_low_points": [_HANDLE, _BUFFER, _BUFFER, _BUFFER, c_size_t],
    "describe_gaps": [_BUFFER, c_size_t, POINTER(c_size_t), *_TEXT_OUT],
    "list_case_inputs": [c_char_p, *_TEXT_OUT],
    "init": [c_char_p, _OUT_HANDLE],
    "spin_up": [_HANDLE, c_double, c_int64, POINTER(c_int), _OUT_INT64],
    "set_time_limit": [_HANDLE, c_double],
    "get_volume": [_HANDLE, c_char_p, _OUT_DOUBLE],
    "bmi_lend": [_BUFFER, c_char_p, _BUFFER, c_size_t],
    "bmi_set_time_limit": [_BUFFER, c_double],
    "bmi_get_text": _DELIVERS,
    "create_with_arrays": [_HANDLE, c_char_p, _BUFFER, c_size_t, _OUT_HANDLE],
    "free": [_HANDLE],
    "step": [_HANDLE, c_int64],
    "run_until": [_HANDLE, c_double],
    "run_to_steady": [_HANDLE, c_double, c_int64, POINTER(c_int), _OUT_INT64],
    "get_convergence": [_HANDLE, _BUFFER, _BUFFER, c_size_t],
    "get_time": [_HANDLE, _OUT_DOUBLE],
    "get_morphological_time": [_HANDLE, _OUT_DOUBLE],
    "get_text": _DELIVERS,
    "get_dt": [_HANDLE, _OUT_DOUBLE],
    "get_count": [_HANDLE, c_char_p, _OUT_INT64],
    "get_field": [_HANDLE, c_char_p, c_int, _BUFFER, c_size_t],
    "set_field": [_HANDLE, c_char_p, c_int, _BUFFER, c_size_t],
    "set_boundary": [_HANDLE, c_char_p, c_char_p],
    "sample": [_HANDLE, c_char_p, _BUFFER, _BUFFER, _BUFFER, c_size_t],
    "rasterize": [
        _HANDLE,
        c_char_p,
        *[c_double] * 3,
        *[c_int64] * 2,
        _BUFFER,
        c_size_t,
    ],
    "get_discharge": [_HANDLE, c_char_p, _OUT_DOUBLE],
    "get_discharge_through": [_HANDLE, _BUFFER, _BUFFER, c_size_t, _OUT_DOUBLE],
    "get_monitor": _DELIVERS,
    "get_structure": _DELIVERS,
    "get_structure_last": [_HANDLE, c_char_p, _BUFFER],
    "get_mesh": [_HANDLE, _OUT_HANDLE],
    "save": [_HANDLE, c_char_p],
    "load": [c_char_p, _OUT_HANDLE],
    "serialize": [_HANDLE, _BUFFER, c_size_t, POINTER(c_size_t)],
    "deserialize": [_BUFFER, c_size_t, _OUT_HANDLE],
    "copy": [_HANDLE, c_char_p, _BUFFER, c_size_t, _OUT_HANDLE],
    "get_budget": [_HANDLE, c_char_p, _BUFFER],
}

# cche2d_location.
NODES, CELLS = 0, 1

_HANDLE_ERROR, _PAUSED = 3, 6
_ERRORS: dict[int, type[Error]] = {1: InputError, 2: SolverError}


@functools.lru_cache(maxsize=None)
def _load() -> tuple[ctypes.CDLL, dict[str, Any]]:
    """Loads the library on first use, so that importing cche2d starts no runtime."""
    path = library_path()
    try:
        library = forks.open_library(path)
    except OSError as error:
        raise Error(f"Cannot load {path}: {error}") from error
    library.cche2d_last_error.restype = c_char_p
    functions = {name: library[f"cche2d_{name}"] for name in _SIGNATURES}
    for name, function in functions.items():
        function.argtypes = _SIGNATURES[name]
    return library, functions


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_load.cache_clear)


def library() -> ctypes.CDLL:
    return _load()[0]


def version() -> str:
    """That of the native library."""
    library().cche2d_version.restype = c_char_p
    return str(library().cche2d_version().decode())


def last_error() -> Error:
    """The exception for the call that failed last in this thread."""
    status = library().cche2d_last_status()
    message = library().cche2d_last_error().decode("utf-8", "replace")
    hint = forks.hint() if status == _HANDLE_ERROR else ""
    return _ERRORS.get(status, Error)(message + hint)


def call(name: str, *arguments: object) -> bool:
    """Calls cche2d_<name>, without the GIL, and raises the error that it reports.

    Returns whether the call paused before its end.
    """
    return has_paused(_load()[1][name](*arguments))


def has_paused(status: int) -> bool:
    """Raises the error that any other status but success stands for."""
    if status and status != _PAUSED:
        raise last_error()
    return status == _PAUSED


def free_with(owner: object, function: str, handle: c_void_p) -> weakref.finalize:
    """Frees a handle once its owner is collected, in this process only."""
    finalizer = weakref.finalize(owner, _free, function, handle, os.getpid())
    finalizer.atexit = False
    return finalizer


def _free(function: str, handle: c_void_p, process: int) -> None:
    if process == os.getpid():
        call(function, handle)


def create(name: str, *arguments: object) -> c_void_p:
    """Calls a function whose last argument receives a new handle."""
    handle = c_void_p()
    call(name, *arguments, ctypes.byref(handle))
    return handle


def fetch(name: str, dtype: DTypeLike, *arguments: object) -> NDArray[Any]:
    """Calls a function that first tells the size of its result, and then gives it."""
    size = c_size_t()
    call(name, *arguments, None, 0, ctypes.byref(size))
    values = np.empty(size.value, dtype)
    call(name, *arguments, values.ctypes.data, values.size, ctypes.byref(size))
    return values


def fetch_text(function: str, handle: object, name: str) -> str:
    return delivered_text(function, handle, name.encode())


def delivered_text(function: str, *arguments: object) -> str:
    text = fetch(function, np.uint8, *arguments)
    return text[:-1].tobytes().decode("utf-8", "replace")
