"""The drawing to scale, for a client or a builder.

`compose` works out a layout's paper, scale, placing and words once, as a `ScaleDrawing`. `pdf`
prints it, and `print_layers` stores it for the QGIS plugin to rebuild as a print layout.
"""
