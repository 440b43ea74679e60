"""Layers in the project: their styles, their groups, and the settings that made them."""
