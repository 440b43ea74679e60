"""A drawing to scale as a QGIS print layout. The engine has decided every place and word."""
