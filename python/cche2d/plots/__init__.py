"""Maps, sections and animations, by matplotlib."""

from .lines import convergence, profile, section
from .maps import animate, field_map, mesh_map

__all__ = ["animate", "convergence", "field_map", "mesh_map", "profile", "section"]
