"""Maps, sections and animations, by matplotlib."""

from .lines import profile, section
from .maps import animate, field_map, mesh_map
from .marks import draw_marks

__all__ = ["animate", "draw_marks", "field_map", "mesh_map", "profile", "section"]
