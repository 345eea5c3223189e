"""Results through time: NetCDF files, xarray datasets and gauge tables."""

from ..records import Frame
from .datasets import open_results, to_xarray
from .gauges import gauge_table, write_gauges
from .recording import recorder

__all__ = [
    "Frame",
    "gauge_table",
    "open_results",
    "recorder",
    "to_xarray",
    "write_gauges",
]
