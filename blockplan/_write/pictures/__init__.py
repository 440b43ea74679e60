"""Maps and charts.

A map is composed once, as a `Drawing` of shapes and lines of text. `figure` turns a drawing into
a matplotlib figure, and the report turns the same drawing into SVG.
"""
