"""Calls through the Bmi struct that register_bmi fills."""

from __future__ import annotations

import contextlib
import ctypes
import weakref
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..errors import Error, warn
from .library import call, fetch_text, has_paused, library
from .slices import SLICE, Slices

Buffer = NDArray[Any]

_TEXT_BYTES = 2048
_SLOTS = """
    initialize update update_until finalize get_component_name get_input_item_count
    get_output_item_count get_input_var_names get_output_var_names get_var_grid
    get_var_type get_var_units get_var_itemsize get_var_nbytes get_var_location
    get_current_time get_start_time get_end_time get_time_units get_time_step
    get_value get_value_ptr get_value_at_indices set_value set_value_at_indices
    get_grid_rank get_grid_size get_grid_type get_grid_shape get_grid_spacing
    get_grid_origin get_grid_x get_grid_y get_grid_z get_grid_node_count
    get_grid_edge_count get_grid_face_count get_grid_edge_nodes get_grid_face_edges
    get_grid_face_nodes get_grid_nodes_per_face
""".split()


class _Struct(ctypes.Structure):
    _fields_ = [(name, ctypes.c_void_p) for name in ["data", *_SLOTS]]


class BmiStruct:
    def __init__(self) -> None:
        self._struct, self._warned = _Struct(), 0
        self._shared: dict[int, Buffer] = {}
        self._slices = Slices()
        library().register_bmi(ctypes.byref(self._struct))
        # The lent arrays must outlive the model.
        weakref.finalize(self, _finalize, self._struct, self._shared).atexit = False

    def _call(self, slot: str, *arguments: object) -> bool:
        """Returns whether the call paused before its end."""
        self._slices.refuse_other_threads()
        passed = (a.ctypes if isinstance(a, np.ndarray) else a for a in arguments)
        return _call(self._struct, slot, *passed)

    def _run(self, slot: str, *arguments: object) -> None:
        """Calls update or update_until so that Ctrl-C can stop it."""
        call("bmi_set_time_limit", ctypes.byref(self._struct), SLICE)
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
        text = fetch_text("bmi_get_text", ctypes.byref(self._struct), "warnings")
        first, self._warned = self._warned, len(text)
        warn(text[first:].strip())


def _call(struct: _Struct, slot: str, *arguments: object) -> bool:
    function = ctypes.CFUNCTYPE(ctypes.c_int)(getattr(struct, slot))
    return has_paused(function(ctypes.byref(struct), *arguments))


def _finalize(struct: _Struct, shared: dict[int, Buffer]) -> None:
    with contextlib.suppress(Error):
        _call(struct, "finalize")
