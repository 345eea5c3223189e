"""Maps, sections and animations, by matplotlib."""
