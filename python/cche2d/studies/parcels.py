"""What travels between the processes of an ensemble."""

from __future__ import annotations

import io
import pickle
import sys
import traceback
from dataclasses import dataclass
from typing import Any, Mapping

from .._support.extras import require
from ..errors import InputError


class Parcel:
    """Carries what plain pickling cannot, such as the functions of a notebook.

    A Dask future within it travels as its key. Its value is a parcel of its own, which
    is added to scattered, and which each opening copies, so that no member changes
    another's.
    """

    def __init__(
        self, what: str, content: object, scattered: dict[Any, Parcel] | None = None
    ) -> None:
        futures: dict[Any, Any] = {}
        try:
            self._content = _dumps(content, None if scattered is None else futures)
        except (TypeError, AttributeError, ValueError, pickle.PicklingError) as error:
            raise InputError(
                f"{what} cannot go to another process: {error}."
            ) from error
        self.keys = list(futures)
        for key, future in futures.items():
            if scattered is not None and key not in scattered:
                scattered[key] = Parcel(what, _fetched(what, future))

    def open(self, scattered: Mapping[Any, Parcel] | None = None) -> Any:
        values = {key: (scattered or {})[key].open() for key in self.keys}
        return _Unpickler(self._content, values).load()


@dataclass(frozen=True)
class Fault:
    """An exception as text, since not every one can be pickled."""

    error: str
    traceback: str

    @classmethod
    def of(cls, error: BaseException) -> Fault:
        trace = "".join(traceback.format_exception(error))
        return cls(f"{type(error).__name__}: {error}", trace)


class _Unpickler(pickle.Unpickler):
    def __init__(self, content: bytes, values: Mapping[Any, object]) -> None:
        super().__init__(io.BytesIO(content))
        self._values = values

    def persistent_load(self, key: Any) -> object:
        return self._values[key]


def _dumps(content: object, futures: dict[Any, Any] | None) -> bytes:
    """Collects the futures by their keys, unless that is None."""
    cloudpickle = require("cloudpickle", "An ensemble")
    future_type = getattr(sys.modules.get("distributed"), "Future", None)
    if futures is None or future_type is None:
        return bytes(cloudpickle.dumps(content))
    found = futures

    def persistent_id(_: object, item: Any) -> object:
        if not isinstance(item, future_type):
            return None
        found[item.key] = item
        return item.key

    stream = io.BytesIO()
    members = {"persistent_id": persistent_id}
    type("Pickler", (cloudpickle.CloudPickler,), members)(stream).dump(content)
    return stream.getvalue()


def _fetched(what: str, future: Any) -> object:
    """Scattered data would die with the worker that holds it, and fail its members."""
    from concurrent.futures import CancelledError

    try:
        return future.result()
    except (Exception, CancelledError) as error:
        reason = Fault.of(error).error
        raise InputError(f"{what} holds a future without a value. {reason}") from error
