"""Every case, by the name that the command takes."""

from __future__ import annotations

from . import armouring, building, compound, confluence, fining, floodplains, hec_ras
from . import malpasset, rain, rivers, runup, structures, suspension, trench, yen_lee
from . import recommended
from .records import Case

CASES: dict[str, Case] = {
    "yen-lee-bend": yen_lee.BEND,
    "yen-lee-sorting": yen_lee.SORTING,
    "van-rijn-trench": trench.TRENCH,
    "wang-ribberink-deposition": suspension.SETTLING,
    "van-rijn-entrainment": suspension.ENTRAINMENT,
    "van-rijn-trench-recommended": recommended.TRENCH,
    "wang-ribberink-deposition-recommended": recommended.SETTLING,
    "van-rijn-entrainment-recommended": recommended.ENTRAINMENT,
    "yen-lee-bend-recommended": recommended.BEND,
    "guenter-armouring": armouring.ARMOURING,
    "seal-downstream-fining": fining.FINING,
    "green-river": rivers.GREEN_RIVER,
    "rhine-wesel": rivers.RHINE,
    "weber-confluence": confluence.CONFLUENCE,
    "synolakis-runup": runup.RUN_UP,
    "isolated-building-dam-break": building.BUILDING,
    "malpasset-dam-break": malpasset.MALPASSET,
    "cea-rain-basin": rain.RAIN,
    "inrae-compound-channel": compound.COMPOUND,
    "hager-schwalt-weir": structures.WEIR,
    "schwindt-deck": structures.DECK,
    "hec-ras-side-weirs": hec_ras.SIDE_WEIRS,
    "hec-ras-bridge": hec_ras.BRIDGE,
    "ea-test-2": floodplains.FILLING,
    "ea-test-3": floodplains.MOMENTUM,
    "ea-test-4": floodplains.SPREADING,
}
