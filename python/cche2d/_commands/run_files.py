"""The files that cche2d run writes, checked before anything is written."""

from __future__ import annotations

import itertools
import os
import sys
from pathlib import Path
from typing import Any

from .._binding.library import delivered_text
from .._support.arguments import as_path
from ..errors import InputError

_ENDINGS = {"output": ".nc", "checkpoint": ".cche2d", "gauges": "-gauges.csv"}


def choose_files(
    case: Path, plan: dict[str, Any], output: Path | None, has_gauges: bool
) -> dict[str, Path]:
    """By their keys under [run]. No two are one file, and none is an input."""
    files = {
        key: _within(case, key, plan.get(key) or case.stem + ending)
        for key, ending in _ENDINGS.items()
        if key != "gauges" or has_gauges
    }
    if output:
        files["output"] = Path(os.path.expanduser(output))
    inputs = delivered_text("list_case_inputs", as_path(case)).split("\n")
    for key, path in files.items():
        if path.is_dir():
            raise InputError(f"{case}: {key} names {path}, which is a folder.")
        if any(_is_same(path, Path(source)) for source in inputs):
            raise InputError(
                f"{case}: {key} names {path}, which is an input of the case. "
                "Choose another name."
            )
    for (key, path), (other_key, other) in itertools.permutations(files.items(), 2):
        if _is_same(path, other):
            raise InputError(
                f"{case}: {key} and {other_key} are one file, {path}. "
                "Give each its own name."
            )
        if any(_is_same(path, folder) for folder in other.parents):
            raise InputError(f"{case}: {key} names {path}, a folder of {other_key}.")
    return files


def _within(case: Path, key: str, name: str) -> Path:
    """As for inputs, backslashes part folders, unless a file has them in its name."""
    if any(character < " " for character in name):
        raise InputError(
            f"{case}: run.{key} is {name!r}, in which a backslash has made a control "
            "character. Use forward slashes, or single quotes."
        )
    name = os.path.expanduser(name)
    as_written = case.parent / name
    return as_written if as_written.exists() else case.parent / name.replace("\\", "/")


def _is_same(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return _spelling(one) == _spelling(other)


def _spelling(path: Path) -> str:
    real = os.path.realpath(path)
    return real.casefold() if sys.platform in ("win32", "darwin") else real
