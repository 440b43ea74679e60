"""The docked panel, for the everyday work. `widgets/` knows nothing of QGIS but its Qt."""
