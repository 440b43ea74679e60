"""The public functions. Each assembles the stages, which do not import each other."""
