"""OpenStreetMap exports, and the park in them."""
