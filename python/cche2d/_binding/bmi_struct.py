"""Calls through the Bmi struct that register_bmi fills."""

from __future__ import annotations

import contextlib
import ctypes
import weakref
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..errors import Error, warn
from .library import call, declared, fetch_text, has_paused, library
from .slices import SLICE, Slices

Buffer = NDArray[Any]

_TEXT_BYTES = 2048


class BmiStruct:
    def __init__(self) -> None:
        # Its members are all pointers: the library's data, and then the functions.
        self._struct, self._warned = (ctypes.c_void_p * (1 + len(_slots())))(), 0
        self._shared: dict[int, Buffer] = {}
        self._slices = Slices()
        library().register_bmi(self._struct)
        # The lent arrays must outlive the model.
        weakref.finalize(self, _finalize, self._struct, self._shared).atexit = False

    def _call(self, slot: str, *arguments: object) -> bool:
        """Returns whether the call paused before its end."""
        self._slices.refuse_other_threads()
        return _call(self._struct, slot, *arguments)

    def _run(self, slot: str, *arguments: object) -> None:
        """Calls update or update_until so that Ctrl-C can stop it."""
        call("bmi_set_time_limit", self._struct, SLICE)
        self._slices.run(lambda: self._call(slot, *arguments), self._pass_on_warnings)

    def _array(
        self, slot: str, kind: DTypeLike, count: int, *arguments: object
    ) -> Buffer:
        values = np.empty(count, kind)
        self._call(slot, *arguments, values)
        return values

    def _integer(self, slot: str, *arguments: object) -> int:
        return int(self._array(slot, np.intc, 1, *arguments)[0])

    def _number(self, slot: str) -> float:
        return float(self._array(slot, np.float64, 1)[0])

    def _text(self, slot: str, *arguments: object) -> str:
        text = ctypes.create_string_buffer(_TEXT_BYTES)
        self._call(slot, *arguments, text)
        return text.value.decode()

    def _names(self, slot: str, count: int) -> tuple[str, ...]:
        texts = [ctypes.create_string_buffer(_TEXT_BYTES) for _ in range(count)]
        self._call(slot, (ctypes.c_void_p * count)(*map(ctypes.addressof, texts)))
        return tuple(text.value.decode() for text in texts)

    def _pass_on_warnings(self) -> None:
        text = fetch_text("bmi_get_text", self._struct, "warnings")
        first, self._warned = self._warned, len(text)
        warn(text[first:].strip())


def _slots() -> dict[str, list[Any]]:
    return declared("bmi.h", r"int \(\*(\w+)\)")


def _call(struct: Any, slot: str, *arguments: object) -> bool:
    prototype = ctypes.CFUNCTYPE(ctypes.c_int, *_slots()[slot])
    function = prototype(struct[1 + list(_slots()).index(slot)])
    return has_paused(function(struct, *arguments))


def _finalize(struct: Any, shared: dict[int, Buffer]) -> None:
    with contextlib.suppress(Error):
        _call(struct, "finalize")
