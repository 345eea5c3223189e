"""For each case, the converters that make its tables in SI units from the originals."""

from __future__ import annotations

from ..originals.tables import Converter
from . import armouring, building, compound, confluence, constrictions, fining
from . import floodplains, green_river, hec_ras, malpasset, rain, rhine, runup
from . import suspension, trench, weir, yen_lee

_YEN_LEE = [yen_lee.bed_change, yen_lee.grain_size_90deg, yen_lee.hydrograph]

CONVERTERS: dict[str, list[Converter]] = {
    "yen-lee-bend": _YEN_LEE,
    "yen-lee-sorting": _YEN_LEE,
    "van-rijn-trench": [
        trench.bed_15h,
        trench.initial_bed,
        trench.bed_15h_test3_thetis,
    ],
    "wang-ribberink-deposition": [
        suspension.depth_mean_concentration,
        suspension.concentration_profiles,
    ],
    "van-rijn-entrainment": [suspension.suspended_load],
    "guenter-armouring": [armouring.slopes, armouring.grading],
    "seal-downstream-fining": [
        fining.bed_profiles,
        fining.surface_sizes,
        fining.deposit_sizes_run2,
        fining.feed_grading,
        fining.runs,
    ],
    "green-river": [green_river.grid, green_river.water_levels],
    "rhine-wesel": [
        rhine.bed_nodes,
        rhine.bed_triangles,
        rhine.water_levels,
        rhine.open_boundaries,
    ],
    "weber-confluence": [confluence.summary],
    "synolakis-runup": [runup.max_runup, runup.profiles],
    "isolated-building-dam-break": [
        building.gauge_depth,
        building.gauge_velocity,
        building.velocity_fields,
        building.gauges,
        building.obstacles,
    ],
    "malpasset-dam-break": [
        malpasset.bed_nodes,
        malpasset.bed_triangles,
        malpasset.max_depth,
        malpasset.travel_times,
    ],
    "cea-rain-basin": [rain.outflow],
    "inrae-compound-channel": [compound.depth, compound.velocity],
    "hager-schwalt-weir": [weir.surface],
    "schwindt-deck": [
        constrictions.deck,
        constrictions.abutments,
        constrictions.sections,
    ],
    "hec-ras-side-weirs": [hec_ras.levee_levels, hec_ras.levee_inflow],
    "hec-ras-bridge": [hec_ras.bridge_levels, hec_ras.bridge_inflow],
    "ea-test-2": [floodplains.test2_points, floodplains.test2_inflow],
    "ea-test-3": [floodplains.test3_inflow],
    "ea-test-4": [floodplains.test4_points, floodplains.test4_inflow],
}

# The sand flumes run a second time, with other options, against the same tables.
CONVERTERS |= {
    f"{case}-recommended": CONVERTERS[case]
    for case in (
        "van-rijn-trench",
        "wang-ribberink-deposition",
        "van-rijn-entrainment",
        "yen-lee-bend",
    )
}
