"""What the manual's snippets take for granted: an invented river, and its files."""

import fiona
import numpy as np
import rasterio

import cche2d

CRS = "EPSG:25832"
LENGTH, WIDTH, SLOPE = 2000, 600, 1e-3


def valley(x, y):
    """Straight, with its lowest line at y = 300 m."""
    return 12 - SLOPE * x + 8 * ((y - 300) / 300) ** 2


def write_raster(path, bed, bounds, spacing, crs=CRS):
    west, south, east, north = bounds
    x = np.arange(west, east, spacing) + spacing / 2
    y = np.arange(north, south, -spacing) - spacing / 2
    levels = bed(*np.meshgrid(x, y)).astype("float32")
    transform = rasterio.Affine(spacing, 0, west, 0, -spacing, north)
    layout = {"width": x.size, "height": y.size, "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", crs=crs, transform=transform, **layout) as file:
        file.write(levels, 1)


def write_shapes(path, kind, shapes, **options):
    """Each shape is its coordinates and its name."""
    schema = {"geometry": kind, "properties": {"name": "str", "n": "float"}}
    with fiona.open(path, "w", schema=schema, crs=CRS, **options) as file:
        for coordinates, name in shapes:
            geometry = {"type": kind, "coordinates": coordinates}
            file.write({"geometry": geometry, "properties": {"name": name, "n": 0.03}})


def write_files(folder):
    for name in "lidar.tif", "bathymetry.tif":
        write_raster(folder / name, valley, (0, 0, LENGTH, WIDTH), 8)
    write_raster(folder / "terrain.asc", valley, (-40, 0, LENGTH + 40, WIDTH), 20)

    area = [[(0, 100), (LENGTH, 100), (LENGTH, 500), (0, 500), (0, 100)]]
    for name in "study-area.gpkg", "land-use.shp":
        write_shapes(folder / name, "Polygon", [(area, "meadow")])
    write_shapes(folder / "project.gpkg", "Polygon", [(area, "")], layer="study area")
    inflow, outflow = ([(x, 100), (x, 500)] for x in (0, LENGTH))
    lines = [(inflow, "inflow"), (outflow, "outflow")]
    for name in "open-lines.shp", "open-lines.geojson":
        write_shapes(folder / name, "LineString", lines)

    tables = {
        "centreline.csv": f"x,y\n0,300\n1000,300\n{LENGTH},300\n",
        "gauge.csv": "date,discharge\n01/02/2020 00:00,100\n03/02/2020 00:00,100\n",
        "rating.csv": "discharge,level\n0,10\n100,11.3\n400,12.5\n",
    }
    for name, text in tables.items():
        (folder / name).write_text(text)


def local_cluster():
    from distributed import LocalCluster

    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    return LocalCluster(n_workers=1, processes=False, **loopback)


def names():
    """Those that a snippet may use without having made them."""
    mesh = cche2d.Mesh.rectangle(LENGTH, 400, (40, 8), lambda x, y: 2.5 - 3e-4 * x)
    inlet, outlet = cche2d.Discharge("west", 150), cche2d.NormalDepth("east", 3e-4)
    model = cche2d.Model(mesh, depth=1, boundaries=[inlet, outlet])
    model.spin_up()
    points = np.array([(x, 200) for x in (250, 750, 1250, 1750)])
    return {
        "cche2d": cche2d,
        "np": np,
        "mesh": mesh,
        "inlet": inlet,
        "outlet": outlet,
        "ends": [inlet, outlet],
        "model": model,
        "base": model.copy(),
        "line": [(0, 200), (LENGTH, 200)],
        "points": points,
        "levels": model.sample("surface", *points.T),
    }
