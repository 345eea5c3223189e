"""A flood map of the Inn. Run it as: python inn.py FOLDER [depth.tif]"""

import sys

import cche2d

terrain = cche2d.read_terrain(f"{sys.argv[1]}/bed.asc", crs="EPSG:32633")
inlet, outlet = cche2d.read_shapes(f"{sys.argv[1]}/open_boundaries.csv")
mesh = cche2d.Mesh.from_terrain(terrain, spacing=16)
ends = [cche2d.Discharge(inlet, 400), cche2d.NormalDepth(outlet, 1e-3)]
model = cche2d.Model(mesh, subgrid=terrain, boundaries=ends)
model.spin_up()
model.write_raster(sys.argv[2] if sys.argv[2:] else "depth.tif", "depth")
