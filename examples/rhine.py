"""The Rhine at Wesel, from section marks and bed points: rhine.py DATA_FOLDER."""

import sys

import numpy as np

import cche2d

marks = cche2d.read_table(f"{sys.argv[1]}/water_levels.csv")
left, right = (np.c_[marks[f"{s}_x_m"], marks[f"{s}_y_m"]] for s in ("left", "right"))
terrain = cche2d.read_terrain(f"{sys.argv[1]}/bed_nodes.csv", outside="nearest")
mesh = cche2d.Mesh.between(left, right, cells=(360, 60), bed=terrain)
ends = [cche2d.Discharge("west", 1061), cche2d.Stage("east", 11.82)]
model = cche2d.Model(mesh, surface=12.5, friction=cche2d.LogLaw(0.08), boundaries=ends)
print(model.run_to_steady())
middles = (left + right) / 2
error = model.sample("surface", *middles[1:-1].T) - marks["water_level_m"][1:-1]
print(f"RMSE {np.sqrt(np.mean(error**2)):.3f} m")
model.plot("speed", arrows=True).figure.savefig("rhine.png", dpi=150)
