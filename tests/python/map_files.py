"""Writes the rasters and vector layers that the tests of GIS data read."""

import fiona
import numpy as np
import pyproj
import rasterio

import cche2d

UTM, EAST, NORTH = "EPSG:25832", 500_000, 5_400_000
FOOT, US_FOOT = 0.3048, 1200 / 3937


def raster(path, pixels, size=10, crs=UTM, corner=(EAST, NORTH), **keys):
    """A GeoTIFF, or an ASCII grid with its .prj. pixels start at the lower left."""
    pixels = np.atleast_2d(pixels)[::-1]
    (rows, columns), (west, south) = pixels.shape, corner
    if path.suffix == ".asc":
        head = f"ncols {columns}\nnrows {rows}\nxllcorner {west}\nyllcorner {south}"
        head += f"\ncellsize {size}\nNODATA_value -9999"
        np.savetxt(path, np.nan_to_num(pixels, nan=-9999), header=head, comments="")
        if crs:
            path.with_suffix(".prj").write_text(pyproj.CRS(crs).to_wkt("WKT1_ESRI"))
        return path
    place = rasterio.Affine(size, 0, west, 0, -size, south + rows * size)
    layout = columns, rows, 1, crs, place, pixels.dtype, keys.pop("nodata", None)
    with rasterio.open(path, "w", "GTiff", *layout) as file:
        file.write(pixels, 1)
        for name, value in keys.items():
            setattr(file, name, [value])
    return path


def vectors(path, kind, features, crs=UTM):
    """features are pairs of coordinates and attributes."""
    columns = {key: type(value).__name__ for key, value in features[0][1].items()}
    schema = {"geometry": kind, "properties": columns}
    with fiona.open(path, "w", schema=schema, crs=crs) as file:
        for points, attributes in features:
            shape = {"type": kind.removeprefix("3D "), "coordinates": points}
            file.write({"geometry": shape, "properties": attributes})
    return path


def square(spacing=20, corner=(EAST, NORTH), crs=UTM, **options):
    """A flat mesh of 100 m by 100 m."""
    steps = np.arange(0, 101, spacing)
    x, y = np.meshgrid(corner[0] + steps, corner[1] + steps)
    return cche2d.Mesh(x, y, 0, crs=crs, **options)
