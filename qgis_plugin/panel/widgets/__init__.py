"""What the panel looks like. Each widget only shows what it is given, and tells of clicks."""
