"""Takes the last records off a result file, which NetCDF has no call for."""

from __future__ import annotations

import itertools
import os
import struct
from typing import Any

from .._support.extras import require
from ..errors import InputError

# The 64-bit classic format: its signature, and the count of records that follows it.
_FORMAT, _HEAD = "NETCDF3_64BIT_OFFSET", struct.Struct(">4sI")
_SIGNATURE = b"CDF\x02"


def unused_name(path: str) -> str:
    """For "run.nc", "run.later-1.nc" or the next that is free."""
    stem, ending = os.path.splitext(path)
    names = (f"{stem}.later-{n}{ending}" for n in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def move_aside(path: str, kept: int) -> str:
    """Moves all but so many records to a new result file, and gives its name."""
    netcdf, aside = require("netCDF4", "Writing NetCDF"), unused_name(path)
    with _open_classic(path) as source:
        target = netcdf.Dataset(aside, "w", clobber=False, format=_FORMAT)
        try:
            with target:
                _copy(source, target, kept)
        except BaseException:
            os.remove(aside)
            raise
    cut(path, kept)
    return aside


def cut(path: str, kept: int) -> None:
    """In place, since the file may be larger than the free space on its disk."""
    with _open_classic(path) as file:
        record_bytes = sum(variable[0].nbytes for variable in _by_record(file))
        dropped = (len(file["time"]) - kept) * record_bytes
    with open(path, "r+b") as raw:
        raw.write(_HEAD.pack(_SIGNATURE, kept))
        raw.truncate(raw.seek(0, os.SEEK_END) - dropped)


def _open_classic(path: str) -> Any:
    file = require("netCDF4", "Writing NetCDF").Dataset(path)
    if file.data_model != _FORMAT or not file.dimensions["time"].isunlimited():
        file.close()
        raise InputError(
            f"Cannot append to {path}: it has later records, which cannot be taken "
            "off, since another program has converted it. Choose another name."
        )
    file.set_auto_mask(False)
    return file


def _by_record(file: Any) -> list[Any]:
    return [each for each in file.variables.values() if "time" in each.dimensions]


def _copy(source: Any, target: Any, first: int) -> None:
    """All but the records before the first, one record at a time."""
    target.setncatts(vars(source))
    for name, dimension in source.dimensions.items():
        target.createDimension(name, None if name == "time" else dimension.size)
    for name, variable in source.variables.items():
        attributes = dict(vars(variable))
        fill = attributes.pop("_FillValue", None)
        shape = variable.dimensions
        copy = target.createVariable(name, variable.dtype, shape, fill_value=fill)
        copy.setncatts(attributes)
    for name, variable in source.variables.items():
        if "time" not in variable.dimensions:
            target[name][...] = variable[...]
    for record in range(first, len(source["time"])):
        for variable in _by_record(source):
            target[variable.name][record - first] = variable[record]
