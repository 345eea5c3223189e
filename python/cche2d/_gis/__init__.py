"""Shapes, rasters and coordinate systems, and the files that hold them."""
