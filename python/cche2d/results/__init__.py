"""Results: NetCDF files, xarray datasets, gauge tables and GeoTIFF maps."""
