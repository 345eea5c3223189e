"""Steady flow round an island, against 38 measured levels: green_river.py DIR."""

import sys

from cche2d.validation import CASES, Observations

case = CASES["green-river"]
outcome = case.run(Observations(*sys.argv[1:2]), **case.tuned)
print(*outcome.scores, sep="\n")
outcome.plot().savefig("green_river.png", dpi=110)
