"""What the panel adds to the mouse on the map."""
