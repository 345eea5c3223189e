"""Numbers from text: from columns, from prose, and from Python source.

The checksum has fixed each file's layout, so nothing here needs to guess at it.
"""

from __future__ import annotations

import ast
import re
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from ..._support.arguments import Array
from ...errors import InputError


def read_text(path: Path) -> str:
    """Only ASCII matters here, and Latin-1 takes any other byte without an error."""
    return path.read_text("latin-1")


def read_columns(path: Path, delimiter: str | None = None, skip: int = 0) -> Array:
    """The columns below the skipped lines, without comments that start with #.

    A cell is NaN if it holds no number, or if its row ends before it.
    """
    lines = read_text(path).split("\n")[skip:]
    rows = [
        [_number(cell) for cell in line.split(delimiter)]
        for line in lines
        if line.strip() and not line.startswith("#")
    ]
    return np.array(list(zip_longest(*rows, fillvalue=np.nan)))


def find_columns(path: Path, pattern: str) -> Array:
    """A column for each group of the pattern, with a row for each match.

    <n> in the pattern is a group that holds a number, perhaps written as 1,140.
    """
    number = r"([-+]?\d+(?:,\d{3})*(?:\.\d+)?)"
    matches = re.finditer(pattern.replace("<n>", number), read_text(path), re.M)
    rows = [[float(text.replace(",", "")) for text in m.groups()] for m in matches]
    if not rows:
        raise InputError(f"{path} has no text of the form {pattern}.")
    return np.array(rows).T


def read_constant(path: Path, name: str) -> Any:
    """The literal that a Python file assigns to a name. The file is never run."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
            return ast.literal_eval(_ArraysAsLists().visit(node.value))
    raise InputError(f"{path} assigns nothing to {name}.")


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan


class _ArraysAsLists(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        return node.args[0] if ast.unparse(node.func) == "np.array" else node
