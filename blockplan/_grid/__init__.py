"""From map to blocks and back."""
