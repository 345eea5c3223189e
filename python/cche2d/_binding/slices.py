"""Runs in slices, between which Python sees Ctrl-C, warns and shows progress."""

from __future__ import annotations

import threading
from typing import Callable

from ..errors import Error

# The library hands control back this often (s).
SLICE = 0.1


class Slices:
    """Between the slices of a run, the library cannot know that its model is busy."""

    def __init__(self) -> None:
        self._runner: int | None = None

    def refuse_other_threads(self) -> None:
        if self._runner not in (None, threading.get_ident()):
            raise Error("The model is busy in another thread.")

    def run(self, attempt: Callable[[], bool], after: Callable[[], object]) -> None:
        """Repeats a call for as long as it pauses, as it also does to warn."""
        if attempt():
            outer, self._runner = self._runner, threading.get_ident()
            try:
                after()
                while attempt():
                    after()
            finally:
                self._runner = outer
        after()
