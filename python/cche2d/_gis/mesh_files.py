"""The beds of other models' unstructured meshes: SMS .2dm, and TELEMAC's SELAFIN."""

from __future__ import annotations

from typing import Any, Iterator

import numpy as np

from .._support.arguments import Array
from ..errors import InputError
from .shape_files import suffix

MESH_FORMATS = {".2dm", ".slf", ".sel", ".srf", ".selafin"}

# The corners of each element's triangles, among its nodes; none at mid-side.
_ELEMENTS = {
    "E3T": [(0, 1, 2)],
    "E6T": [(0, 2, 4)],
    "E4Q": [(0, 1, 2), (0, 2, 3)],
    "E8Q": [(0, 2, 4), (0, 4, 6)],
    "E9Q": [(0, 2, 4), (0, 4, 6)],
}


def read_triangles(path: str) -> Array:
    """(triangles, 3, 3): x, y and z of each corner."""
    try:
        return _read_2dm(path) if suffix(path) == ".2dm" else _read_selafin(path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error}") from error


def _read_2dm(path: str) -> Array:
    nodes: dict[int, tuple[float, float, float]] = {}
    triangles = []
    with open(path, encoding="latin-1") as file:
        for number, line in enumerate(file, 1):
            card, *words = line.upper().split() or [""]
            try:
                if card == "ND":
                    x, y, z = map(float, words[1:4])
                    nodes[int(words[0])] = x, y, z
                for corners in _ELEMENTS.get(card, ()):
                    triangles.append([int(words[1 + n]) for n in corners])
            except (ValueError, IndexError):
                raise InputError(
                    f"{path}, line {number}: this {card} card lacks a number."
                ) from None
    if not triangles:
        raise InputError(f"{path}: it holds no triangles or quadrilaterals.")
    try:
        return np.array([[nodes[n] for n in corners] for corners in triangles])
    except KeyError as error:
        raise InputError(f"{path}: node {error} is used, but not given.") from None


def _read_selafin(path: str) -> Array:
    """The variable BOTTOM, or FOND, at the first time."""
    with open(path, "rb") as file:
        order = ">" if file.read(4) == (80).to_bytes(4, "big") else "<"
        file.seek(0)
        records = _records(file, order)

        def integers() -> Any:
            return np.frombuffer(next(records), f"{order}i4")

        def reals(count: int) -> Array:
            record = next(records)
            return np.frombuffer(record, f"{order}f{len(record) // count}").astype(
                float
            )

        try:
            next(records)  # The title.
            count = int(integers().sum())
            names = [next(records)[:16].decode("latin-1").strip() for _ in range(count)]
            flags = integers()
            if flags[9] == 1:
                next(records)  # The date.
            elements, points, corners, _ = map(int, integers())
            nodes = integers().reshape(elements, corners) - 1
            next(records)  # The numbers of the boundary's nodes.
            x, y = reals(points) + flags[2], reals(points) + flags[3]
            next(records)  # The time.
            fields = {name.upper(): reals(points) for name in names}
            bed = fields.get("BOTTOM", fields.get("FOND"))
            if bed is not None and corners in (3, 4):
                split = _ELEMENTS["E3T" if corners == 3 else "E4Q"]
                triangles = nodes[:, split].reshape(-1, 3)
                return np.asarray(np.column_stack([x, y, bed])[triangles])
        except (StopIteration, ValueError, IndexError, TypeError, ZeroDivisionError):
            raise InputError(
                f"{path}: it is no SELAFIN file, or is cut short."
            ) from None
    raise InputError(
        f"{path}: it needs a 2-D mesh with BOTTOM or FOND, but has elements of "
        f"{corners} nodes with {', '.join(names) or 'no variables'}."
    )


def _records(file: Any, order: str) -> Iterator[bytes]:
    """Fortran's, each between two copies of its length."""
    while len(head := file.read(4)) == 4:
        record = file.read(int.from_bytes(head, "big" if order == ">" else "little"))
        if file.read(4) != head:
            return
        yield record
