"""Results: NetCDF files, xarray datasets, gauge tables and GeoTIFF maps."""

from .datasets import open_results, to_xarray
from .gauges import gauge_table, write_gauges
from .rasters import write_raster
from .recording import recorder

__all__ = [
    "gauge_table",
    "open_results",
    "recorder",
    "to_xarray",
    "write_gauges",
    "write_raster",
]
