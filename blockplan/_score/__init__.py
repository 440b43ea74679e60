"""What is reported about a layout, measured on its polygons."""
