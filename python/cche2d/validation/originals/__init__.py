"""The files in which other projects publish measurements, and how to get them."""
