"""The beds of other models' unstructured meshes: SMS .2dm, and TELEMAC's SELAFIN."""

from __future__ import annotations

import os
from typing import Any, Iterator

import numpy as np
from numpy.typing import NDArray

from .._support.arguments import Array
from ..errors import InputError
from .data import check_readable, read_text
from .shape_files import suffix
from .words import split_words, to_number

MESH_FORMATS = {".2dm", ".slf", ".sel", ".srf", ".selafin"}
_BEDS = "BOTTOM", "FOND"

# The corners of each element's triangles, among its nodes; none at mid-side.
_ELEMENTS = {
    "E3T": [(0, 1, 2)],
    "E6T": [(0, 2, 4)],
    "E4Q": [(0, 1, 2), (0, 2, 3)],
    "E8Q": [(0, 2, 4), (0, 4, 6)],
    "E9Q": [(0, 2, 4), (0, 4, 6)],
}


def is_mesh_file(path: object) -> bool:
    """TELEMAC ignores suffixes. Its files start with a record of 80 bytes."""
    if suffix(path) in MESH_FORMATS:
        return True
    if not isinstance(path, (str, os.PathLike)) or not os.path.isfile(path):
        return False
    check_readable(os.fspath(path))
    with open(path, "rb") as file:
        head = file.read(88)
    return head[:4] == head[84:] and head[:4] in (b"\0\0\0P", b"P\0\0\0")


def read_triangles(path: str) -> tuple[Array, str]:
    """(triangles, 3, 3) with x, y and z of each corner, and the unit of z if stated."""
    check_readable(path)
    if suffix(path) == ".2dm":
        return _read_2dm(path), ""
    places, triangles, unit = read_selafin(path)
    return places[triangles], unit


def _read_2dm(path: str) -> Array:
    nodes: dict[int, tuple[float, float, float]] = {}
    triangles, extras = [], []
    for number, line in enumerate(read_text(path).upper().split("\n"), 1):
        card, *words = split_words(line) or [""]
        try:
            if card == "ND":
                x, y, z = map(to_number, words[1:4])
                if nodes.setdefault(int(words[0]), (x, y, z)) != (x, y, z):
                    raise InputError(f"{path}, line {number}: node {words[0]} repeats.")
            for corners in _ELEMENTS.get(card, ()):
                triangles.append([int(words[1 + n]) for n in corners])
                extras.append(words[1 + int(card[1]) :])
        except InputError:
            raise
        except (ValueError, IndexError):
            raise InputError(
                f"{path}, line {number}: this {card} card lacks a number."
            ) from None
    if not triangles:
        raise InputError(f"{path}: it holds no triangles or quadrilaterals.")
    try:
        points = np.array([[nodes[n] for n in corners] for corners in triangles])
    except KeyError as error:
        raise InputError(f"{path}: node {error} is used, but not given.") from None
    if not points[..., 2].any() and any(len(words) > 1 for words in extras):
        points[..., 2] = _levels_by_element(path, extras)[:, None]
    return points


def _levels_by_element(path: str, extras: list[list[str]]) -> Array:
    """BASEMENT 3 leaves its nodes at 0, and writes a level after each material."""
    try:
        levels = np.array([to_number(level) for _, level in extras])
        # Whole numbers without decimals may be a second material.
        if not levels.any() or not all(words[1].isdigit() for words in extras):
            return levels
    except ValueError:
        pass
    raise InputError(
        f"{path}: its nodes are all at 0, so its levels may be by element. Each "
        "element must then end with one material and one level with decimals."
    )


def read_selafin(path: str) -> tuple[Array, NDArray[np.int32], str]:
    """x, y and z by node, the triangles' nodes from 0, and the unit of z.

    z is the variable BOTTOM, or FOND, at the first time.
    """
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
            labels = [next(records).decode("latin-1").upper() for _ in range(count)]
            names = [label[:16].strip() for label in labels]
            flags = integers()
            if flags[9] == 1:
                next(records)  # The date.
            elements, points, corners, _ = map(int, integers())
            nodes = integers().reshape(elements, corners) - 1
            next(records)  # The numbers of the boundary's nodes.
            x, y = reals(points) + flags[2], reals(points) + flags[3]
            next(records)  # The time.
            fields = [reals(points) for _ in names]
            bed = next((names.index(n) for n in _BEDS if n in names), None)
            if bed is not None and corners in (3, 4):
                if nodes.min() < 0 or nodes.max() >= len(x):
                    raise IndexError
                split = _ELEMENTS["E3T" if corners == 3 else "E4Q"]
                triangles = nodes[:, split].reshape(-1, 3)
                places = np.column_stack([x, y, fields[bed]])
                return places, triangles, labels[bed][16:].strip(" \0")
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
        length = int.from_bytes(head, "big" if order == ">" else "little")
        record = file.read(min(length, os.fstat(file.fileno()).st_size))
        if file.read(4) != head:
            return
        yield record
