"""The native library through ctypes: finding it, calling it and owning its handles."""
