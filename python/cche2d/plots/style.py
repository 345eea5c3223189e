"""What all plots share."""

from __future__ import annotations

LAND, GROUND, WATER = "#e4dccb", "#6b5637", "#2b7bba"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def label(description: str, unit: str) -> str:
    """From "speed" and "m s-1", "Speed (m s⁻¹)"."""
    unit = unit.translate(_SUPERSCRIPTS).replace("⁻¹/³", "$^{-1/3}$")
    title = description[:1].upper() + description[1:]
    return title if unit == "¹" else f"{title} ({unit})"


def clock(seconds: float) -> str:
    for unit, length in ("d", 86400), ("h", 3600), ("min", 60):
        if seconds >= 3 * length:
            return f"t = {seconds / length:.4g} {unit}"
    return f"t = {seconds:.4g} s"
