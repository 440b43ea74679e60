"""The engine as the QGIS panel keeps it running. Its protocol is private to one release."""
