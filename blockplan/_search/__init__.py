"""The search: compiled kernels on arrays, and their drivers. No GIS imports."""
