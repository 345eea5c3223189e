"""A flood builds a point bar in a flume bend: yen_lee_bend.py [DIR]."""

import sys

from cche2d.validation import CASES, Observations

case = CASES["yen-lee-bend"]
outcome = case.run(Observations(*sys.argv[1:2]), **case.tuned)
print(*outcome.scores, sep="\n")
outcome.plot().savefig("yen_lee_bend.png", dpi=110)
