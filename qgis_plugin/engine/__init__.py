"""The engine: the blockplan command line, in a Python environment of its own."""
