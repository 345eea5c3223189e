"""Models that 0.1.0 pickled look for their Handle here."""

from ._binding.handle import Handle

__all__ = ["Handle"]
